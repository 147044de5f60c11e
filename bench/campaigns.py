"""What a campaign costs besides its dynamics: ranks and the store. And the paper's whole."""

import subprocess

from harness import BUILD, HERE, Json, Report, argon, campaign, run_zmelt

SYNTHETIC = BUILD / "tests" / "plugin-libraries" / "synthetic"


def stub_campaign(runs: int) -> Json:
    """Runs of the tests' synthetic system, a few microseconds each."""
    subprocess.run([HERE.parent / "scripts" / "build-test-plugins", "synthetic"], check=True)
    pipeline = campaign({"plugin": "synthetic"}, {"from": 13000, "to": 15000, "count": 20},
                        runs // 20, 0.8, stop_after_melting=True)
    pipeline["stages"][0]["settle_ps"] = 0.32
    return pipeline


def ranks(report: Report) -> None:
    mixed = campaign(argon(5), [12400, 12800, 13200, 13600], 12, 15, stop_after_melting=True)
    threaded, _ = run_zmelt(mixed, threads=2)
    ranked, _ = run_zmelt(mixed, ranks=2)
    report.row("2 ranks against 2 threads", f"{ranked.wall_s:.1f} and {threaded.wall_s:.1f} s",
               100 * threaded.wall_s / ranked.wall_s, "%", at_least=90)
    usage, _ = run_zmelt(stub_campaign(200_000), ranks=2, plugins=[SYNTHETIC])
    report.row("Stub runs handed out and stored", "2 ranks, the whole command",
               200_000 / usage.wall_s, " a second")


def store(report: Report) -> None:
    usages = []
    for runs in (80_000, 800_000):
        pipeline = stub_campaign(runs)
        pipeline["stages"] += [
            {"plugin": "compare", "input": "melts",
             "models": ["exponential", "gamma", "log-normal"]},
            {"plugin": "infer", "input": "melts", "distribution": "gamma",
             "law": "seven-parameter"},
        ]
        usages.append(run_zmelt(pipeline, threads=2, plugins=[SYNTHETIC])[0])
    small, large = usages
    report.row("Store, export and analyse 800,000 runs against 80,000",
               f"{large.wall_s:.1f} and {small.wall_s:.2f} s", large.wall_s / small.wall_s,
               at_most=12)
    report.row("Memory for 800,000 runs", "the same command", large.peak_bytes / 1e6, " MB",
               at_most=1000)


def paper(report: Report) -> None:
    """Five runs at each temperature of pipelines/paper.json, which has 3,334."""
    sample = campaign(argon(5), {"from": 12075, "to": 13300, "count": 24}, 5, 50,
                      stop_after_melting=True)
    usage, summary = run_zmelt(sample, threads=2)
    report.row("The paper's 80,000 runs on 2 cores, projected",
               f"120 runs of {summary['steps'] / 120:.0f} steps in {usage.wall_s:.0f} s",
               usage.wall_s * 80_000 / 120 / 3600, " h")
