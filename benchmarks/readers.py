"""Ten readers, threads as in the dashboard, ask for the γ life without a pause while another process loads a file."""

import json
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.measure import wagonlife
from dashboard.serve import give_way_to_loads
from pipelines import paths
from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import Selection
from pipelines.warehouse.store import Warehouse

READERS = 10


def ask():
    """The seconds taken, and what was seen."""
    start = time.perf_counter()
    with Warehouse(paths.home()).read() as session:
        life = gamma_life(session, GammaQuestion(Selection()))
        seconds = time.perf_counter() - start
        return seconds, (
            session.version,
            session.execute("select count(*) from events")[0][0],
            life.ranking.write_csv(),
        )


def main(file):
    alone = [ask() for _ in range(2)]
    with ThreadPoolExecutor(READERS + 1) as pool:
        refresh = pool.submit(wagonlife, paths.home(), "load", file)
        time.sleep(0.1)  # It has started, and so does not inherit the dashboard's priority.
        give_way_to_loads()

        def reader():
            answers = [ask()]
            while not refresh.done():
                answers.append(ask())
            return [*answers, ask()]

        readers = [pool.submit(reader) for _ in range(READERS)]
        crowd = [answer for one in readers for answer in one.result()]
    assert {seen for _, seen in crowd} == {alone[0][1], ask()[1]}, "a reader saw neither the old data nor the new"
    one, ten = (statistics.median(seconds for seconds, _ in answers) for answers in (alone, crowd))
    print(json.dumps({"alone": one, "crowd": ten, "answers": len(crowd), "refresh": refresh.result().seconds}))


if __name__ == "__main__":
    main(sys.argv[1])
