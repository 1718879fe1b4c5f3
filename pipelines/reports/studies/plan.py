"""A test's plan in words."""

from pipelines.analyses.studies.plan import YEAR_DAYS, Plan
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, amount


def plan_report(plan: Plan) -> Report:
    question = plan.question
    required, total = amount(plan.required, question.unit), amount(plan.total_time, question.unit)
    values = {"wagons": plan.wagons, "days": plan.days, "years": plan.days / YEAR_DAYS, "required": required}
    return Report(
        Message(f"plan.headline.{plan.found}", **values),
        details=[Message(f"plan.stop.{question.scheme}", total=total, days=plan.days, failures=plan.failures)],
        figures=[
            Figure("wagons_needed", plan.wagons),
            Figure("total_time", total),
            Figure("chi" if question.scheme == "standard" else "planned_failures", plan.failures),
        ],
        notices=plan.notices,
    )
