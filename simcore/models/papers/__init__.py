"""The herds of published studies, which have fixed rates and learn from nothing."""
