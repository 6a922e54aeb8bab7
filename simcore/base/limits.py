"""The largest inputs that are accepted. A refusal names the limit that it met."""

MAX_YEARS = 200
MAX_SIMULATIONS = 100_000
MAX_ANIMALS = 2_000_000
MAX_OBSERVATIONS = 2_000
MAX_SERIES = 12
MAX_RULES = 1_000
MAX_AGE = 60
MAX_COLONIES = 30
MAX_ID = 2**31 - 1
MAX_SEED = 2**63 - 1

# So that no run takes a gigabyte: what its history may fill, and what one copy of its herds may.
HISTORY_BYTES = 200 * 2**20
HERD_BYTES = 40 * 2**20
