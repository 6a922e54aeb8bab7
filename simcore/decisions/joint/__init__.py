"""One plan for a group, member by member."""

from simcore.decisions.joint.goals import Member
from simcore.decisions.joint.planning import plan_jointly
from simcore.decisions.joint.result import Flow, JointPlan, MemberPlan, Part, Worked

__all__ = ["Flow", "JointPlan", "Member", "MemberPlan", "Part", "Worked", "plan_jointly"]
