"""Lists the ST episodes in the training records: python -m tests.benchmarks.st_episodes

MIT-BIH and svdb label no ST, so an episode there is not known to be true or false. One in a record
whose conduction changes, or that is paced, deserves a look.
"""

from resources.training.corpus import MITDB, names_in
from tests.benchmarks.unseen.records import ECG, case_of


def main():
    names = {"mitdb": [f"mitdb/{record}" for record in MITDB]}
    names |= {each: names_in(ECG, each) for each in ("svdb", "qtdb", "edb-hour")}
    for database, records in names.items():
        count = 0
        for name in records:
            study = case_of(name).study
            for episode in study.findings.st_episodes:
                start, stop = map(
                    study.review.clock.seconds, (episode.span.start, episode.span.stop)
                )
                print(
                    f"    {name} lead {episode.lead}, {start:.0f} to {stop:.0f} s: "
                    f"{episode.extremum_uv:+.0f} µV{', change of axis' * episode.axis_shift}"
                )
                count += 1
        print(f"{database}: {count} episodes in {len(records)} records")


if __name__ == "__main__":
    main()
