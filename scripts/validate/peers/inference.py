"""Statistics by SciPy, statsmodels and scikit-learn. Writes simulated tables; prints what each method should find."""

import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats
from sklearn.metrics import roc_auc_score, roc_curve
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import survdiff
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import lilliefors
from statsmodels.stats.meta_analysis import effectsize_smd
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.multivariate import test_mvmean_2indep
from statsmodels.stats.outliers_influence import variance_inflation_factor
from statsmodels.stats.proportion import proportion_confint

Row = dict[str, Any]
Array = Any

SAME = 1e-4
EXPECTED: list[Row] = []


@dataclass
class Study:
    path: str
    frame: pd.DataFrame
    features: list[str]
    outcome: str = "group"
    threshold: int | None = None

    @property
    def labels(self) -> pd.Series:
        return self.frame[self.outcome] if self.threshold is None else self.frame[self.outcome] > self.threshold

    def groups(self, feature: str) -> list[Array]:
        return [own.dropna().to_numpy() for _, own in self.frame[feature].groupby(self.labels)]

    def expect(self, name: str, where: str, rows: list[Row], tolerance: float = SAME, **settings: Any) -> None:
        """`where` is a method and its table. A row's "#" counts among the rows that its words fit."""
        method, _, table = where.partition(".")
        if method != "bland-altman":
            settings |= {"outcome": self.outcome, "positive": "" if self.threshold is None else f">{self.threshold}"}
        if "first" not in settings:
            settings["features"] = ",".join(self.features)
        found = {"name": name, "path": self.path, "method": method, "settings": settings, "table": table}
        EXPECTED.append(found | {"rows": rows, "within": tolerance})

    def tests(self, name: str, test: str, peer: Callable[..., Row], **settings: Any) -> None:
        """The peer gets the groups from the last to the first."""
        rows = [{"feature": feature} | peer(*self.groups(feature)[::-1]) for feature in self.features]
        self.expect(name, "group-tests.tests", rows, test=test, **settings)


def simulated(scratch: str, name: str, sizes: list[int]) -> Study:
    """Normal, unevenly spread, skewed, tied and gapped features. The nth rows of the groups share a subject."""
    random, group = np.random.default_rng(sum(sizes)), np.repeat(np.arange(len(sizes)), sizes)
    noise = random.normal(size=(6, len(group)))
    frame = pd.DataFrame({"group": group, "match": np.concatenate([np.arange(size) for size in sizes])})
    frame["normal"] = 10 + noise[0] + 0.6 * group
    frame["uneven"] = frame["normal"] + noise[1] * (1 + group)
    frame["skewed"] = np.exp(noise[2] + 0.5 * group)
    frame["tied"] = np.round(1.5 * noise[3] + group)
    frame["gapped"] = np.where(np.arange(len(group)) % 7 == 3, np.nan, noise[4] + 0.5 * noise[0])
    wait = np.ceil(random.exponential(8 * np.exp(-0.5 * group - 0.4 * noise[0])))
    frame["months"], frame["relapse"] = np.minimum(wait, 12), (wait <= 12) & (noise[5] < 1)
    path = str(Path(scratch, f"{name}.csv"))
    frame.astype({"relapse": int}).to_csv(path, index=False)
    return Study(path, frame, ["normal", "uneven", "skewed", "tied", "gapped"])


def plain(result: Any) -> Row:
    return {"statistic": result.statistic, "p": result.pvalue}


def interval(key: str, value: float, ends: Any) -> Row:
    return {key: value, f"{key}_low": ends[0], f"{key}_high": ends[1]}


def t_row(result: Any, difference: float) -> Row:
    return plain(result) | {"df": result.df} | interval("difference", difference, result.confidence_interval())


def pooled(a: Array, b: Array) -> Row:
    g, variance = effectsize_smd(a.mean(), a.std(ddof=1), len(a), b.mean(), b.std(ddof=1), len(b))
    effect = interval("effect", g, stats.norm.interval(0.95, g, np.sqrt(variance)))
    return t_row(stats.ttest_ind(a, b), a.mean() - b.mean()) | effect


def variance_ratio(a: Array, b: Array) -> Row:
    ratio, law = a.var(ddof=1) / b.var(ddof=1), stats.f(len(a) - 1, len(b) - 1)
    return {"p": 2 * min(law.cdf(ratio), law.sf(ratio))} | interval("effect", ratio, ratio / law.ppf([0.975, 0.025]))


def rank_sum(a: Array, b: Array) -> Row:
    count = len(a) + len(b)
    untied = "exact" if min(len(a), len(b)) * count <= 1500 else "asymptotic"
    result = stats.mannwhitneyu(a, b, method=stats.PermutationMethod() if count < 16 else untied)
    effect = 2 * result.statistic / (len(a) * len(b)) - 1
    return plain(result) | {"effect": effect, "difference": np.median(np.subtract.outer(a, b))}


def anova(*groups: Array) -> Row:
    result, count, between = stats.f_oneway(*groups), sum(map(len, groups)), len(groups) - 1

    def limit(tail: float) -> float:
        def excess(shift: float) -> float:
            return stats.ncf.sf(result.statistic, between, count - len(groups), shift) - tail

        shift = optimize.brentq(excess, 1e-12, 200, xtol=1e-13) if excess(1e-12) < 0 else 0.0
        return shift / (shift + count)

    return plain(result) | ({"effect_low": limit(0.025), "effect_high": limit(0.975)} if count < 200 else {})


def two_groups(study: Study) -> None:
    study.tests("SciPy, statsmodels: pooled t, Hedges' g", "pooled-t", pooled)
    study.tests(
        "SciPy: Welch t", "welch-t", lambda a, b: t_row(stats.ttest_ind(a, b, equal_var=False), a.mean() - b.mean())
    )
    study.tests("SciPy: F-test", "f-test", variance_ratio)
    study.tests("SciPy: rank sum, exact with ties and asymptotic", "rank-sum", rank_sum)
    p = [stats.ttest_ind(*study.groups(feature), alternative="less").pvalue for feature in study.features]
    for ours, theirs in {"holm": "holm", "bonferroni": "bonferroni", "benjamini-hochberg": "fdr_bh"}.items():
        rows = [{"feature": f, "p_adjusted": own} for f, own in zip(study.features, multipletests(p, method=theirs)[1])]
        settings = {"test": "pooled-t", "alternative": "greater", "correction": ours}
        study.expect("statsmodels: corrections of one-sided p", "group-tests.tests", rows, SAME, **settings)


def assumptions(study: Study) -> None:
    shapiro, distances, tails = [], [], []
    for feature in study.features:
        for place, values in enumerate(study.groups(feature)):
            row = {"feature": feature, "#": place}
            (w, p), (d, tail) = stats.shapiro(values), lilliefors(values, pvalmethod="approx")
            shapiro.append(row | {"shapiro_wilk_w": w, "shapiro_wilk_p": p})
            distances.append(row | {"lilliefors_d": d})
            # Towards 0.1 statsmodels turns to a simulated table.
            tails += [row | {"lilliefors_p": tail}] if tail < 0.08 else []
    study.expect("SciPy: Shapiro-Wilk", "group-tests.normality", shapiro, 0.01, test="pooled-t")
    study.expect("statsmodels: Lilliefors", "group-tests.normality", distances + tails, test="pooled-t")


def hotelling(study: Study) -> None:
    sides, rows = [own for _, own in study.frame.dropna().groupby(study.labels)], []
    chosen = [max(study.features, key=lambda f: abs(stats.ttest_ind(*(side[f] for side in sides)).statistic))]
    while len(chosen) < 4:
        left = [feature for feature in study.features if feature not in chosen]
        tried = {f: test_mvmean_2indep(*(side[[*chosen, f]].to_numpy() for side in sides)) for f in left}
        chosen.append(max(tried, key=lambda f: tried[f].t2))
        best = tried[chosen[-1]]
        rows.append({"added": chosen[-1], "t_squared": best.t2, "f": best.statistic, "p": best.pvalue})
    study.expect("statsmodels: Hotelling's T², forward", "group-tests.hotelling", rows, test="pooled-t")


def several_groups(study: Study) -> None:
    study.tests("SciPy: ANOVA, interval of η²", "anova", anova)
    study.tests("SciPy: Welch ANOVA", "welch-anova", lambda *groups: plain(stats.f_oneway(*groups, equal_var=False)))
    study.tests("SciPy: Levene", "levene", lambda *groups: plain(stats.levene(*groups)))
    study.tests("SciPy: Kruskal-Wallis", "kruskal-wallis", lambda *groups: plain(stats.kruskal(*groups)))
    rows = []
    for feature in study.features:
        # Conover and Iman's test is the least significant difference on ranks.
        known = study.frame[feature].notna()
        model = OLS(stats.rankdata(study.frame[feature][known]), pd.get_dummies(study.labels[known], dtype=float)).fit()
        for place, (earlier, later) in enumerate(combinations(np.eye(3), 2)):
            test = model.t_test(later - earlier)
            rows.append({"feature": feature, "#": place, "statistic": test.tvalue.item(), "p": test.pvalue.item()})
    study.expect("statsmodels: Conover-Iman, as OLS on ranks", "group-tests.pairs", rows, test="kruskal-wallis")


def paired(study: Study) -> None:
    def tests(name: str, test: str, peer: Callable[..., Row]) -> None:
        grids = {f: study.frame.pivot(index="match", columns="group", values=f).dropna() for f in study.features}
        rows = [{"feature": feature} | peer(*grid.to_numpy().T[::-1]) for feature, grid in grids.items()]
        study.expect(name, "group-tests.tests", rows, test=test, subject="match")

    def signed_rank(a: Array, b: Array) -> Row:
        changes = (a - b)[a != b]
        method = stats.PermutationMethod() if len(changes) < 14 else "exact" if len(changes) <= 50 else "asymptotic"
        return {"p": stats.wilcoxon(changes, correction=True, method=method).pvalue}

    if study.labels.nunique() > 2:
        tests("SciPy: Friedman", "friedman", lambda *conditions: plain(stats.friedmanchisquare(*conditions)))
        return
    tests("SciPy: paired t", "paired-t", lambda a, b: t_row(stats.ttest_rel(a, b), (a - b).mean()))
    tests("SciPy: signed rank, exact with ties and asymptotic", "signed-rank", signed_rank)


def descriptives(study: Study) -> None:
    rows, pairs = [], []
    for feature in study.features:
        values = study.frame[feature].dropna()
        row = {"feature": feature, "sd": values.std(), "robust_sd": stats.median_abs_deviation(values, scale="normal")}
        row |= dict(zip(("q1", "median", "q3"), np.quantile(values, [0.25, 0.5, 0.75])))
        rows.append(row | interval("mean", values.mean(), stats.ttest_1samp(values, 0).confidence_interval()))
    for a, b in combinations(study.features[:8], 2):
        x, y = study.frame[[a, b]].dropna().to_numpy().T
        r, rho = stats.pearsonr(x, y), stats.spearmanr(x, y)
        row = {"feature": a, "with": b, "pearson_p": r.pvalue, "spearman": rho.statistic, "spearman_p": rho.pvalue}
        pairs.append(row | interval("pearson", r.statistic, r.confidence_interval()))
    study.expect("SciPy: descriptives", "cohort-stats.descriptives", rows)
    study.expect("SciPy: Pearson and Spearman", "cohort-stats.correlations", pairs)


def survival(study: Study) -> None:
    frame, steps = study.frame, list[Row]()
    settings: Row = {"time": "months", "event": "relapse", "covariates": "normal, gapped, skewed>1"}
    for group, own in frame.groupby("group"):
        curve = stats.ecdf(stats.CensoredData.right_censored(own["months"], ~own["relapse"])).sf
        band = curve.confidence_interval(method="log-log")
        for place, (value, *ends) in enumerate(
            zip(curve.probabilities, band.low.probabilities, band.high.probabilities)
        ):
            steps += [{"group": str(group), "#": place} | interval("survival", value, ends)] if 0 < value < 1 else []
    study.expect("SciPy: Kaplan-Meier with its band", "cohort-stats.kaplan_meier", steps, **settings)
    chi2, p = survdiff(frame["months"], frame["relapse"].astype(int), frame["group"])
    study.expect("statsmodels: log-rank", "cohort-stats", [{"log_rank_chi2": chi2, "log_rank_p": p}], **settings)
    whole = frame.dropna()
    groups = pd.get_dummies(whole["group"], drop_first=True)
    columns = np.column_stack([groups, whole["skewed"] > 1, whole["normal"], whole["gapped"]]).astype(float)
    for ties in ("efron", "breslow"):
        model = PHReg(whole["months"].to_numpy(), columns, whole["relapse"].to_numpy(dtype=int), ties=ties)
        fit, name = model.fit(), "statsmodels: Cox, Efron and Breslow"
        terms = enumerate(zip(fit.params, fit.bse, fit.pvalues))
        rows = [{"#": place, "beta": beta, "standard_error": error, "p": p} for place, (beta, error, p) in terms]
        study.expect(name, "cohort-stats.cox", rows, ties=ties, **settings)
        chi2 = 2 * (model.loglike(fit.params) - model.loglike(0 * fit.params))
        study.expect(
            name, "cohort-stats", [{"cox_chi2": chi2, "shrinkage": 1 - len(rows) / chi2}], ties=ties, **settings
        )


def youden(positive: Array, scores: Array) -> float:
    false, true, thresholds = roc_curve(positive, scores, drop_intermediate=False)
    best = 1 + np.argmax(np.round(true - false, 12)[1:-1])
    return (thresholds[best] + thresholds[best + 1]) / 2


def roc(study: Study) -> None:
    rows = []
    for feature in study.features:
        low, high = study.groups(feature)
        positive, scores = np.repeat([0, 1], [len(low), len(high)]), np.append(low, high)
        wins = (np.sign(np.subtract.outer(high, low)) + 1) / 2
        delong = np.sqrt(wins.mean(1).var(ddof=1) / len(high) + wins.mean(0).var(ddof=1) / len(low))
        row = {"feature": feature, "auc": roc_auc_score(positive, scores), "cut_off": youden(positive, scores)}
        rows.append(row | {"standard_error": delong})
    study.expect("scikit-learn: AUC and cut-off", "roc-loocv.features", rows, direction="higher", resamples=100)


def held_out(study: Study) -> None:
    positive, scores = study.labels.to_numpy(), study.frame["normal"].to_numpy()
    called = [score > youden(np.delete(positive, row), np.delete(scores, row)) for row, score in enumerate(scores)]
    right = int(np.sum(called == positive))
    ends = 100 * np.array(proportion_confint(right, len(scores), method="wilson"))
    rows = [interval("accuracy", 100 * right / len(scores), ends)]
    Study(study.path, study.frame, ["normal"]).expect(
        "scikit-learn: held-out cut-off", "roc-loocv", rows, direction="higher"
    )


def lines(study: Study, first: str, second: str) -> None:
    x, y, group = study.frame[first], study.frame[second], study.labels.astype(float)
    terms = np.column_stack([np.ones(len(x)), x, group, x * group])
    full, parallel = OLS(y.to_numpy(), terms).fit(), OLS(y.to_numpy(), terms[:, :3]).fit()
    row = {"slopes_p": full.pvalues[3]} | interval("slope_difference", full.params[3], full.conf_int()[3])
    if full.pvalues[3] >= 0.0001:
        row |= {"intercepts_p": parallel.pvalues[2], "intercept_difference": parallel.params[2]}
    settings: Row = {"first": first, "second": second}
    study.expect("statsmodels: two lines, ANCOVA", "ablation-amplitude-regression", [row], alpha=0.0001, **settings)
    difference = y - x
    row = dict(zip(("lower_limit", "upper_limit"), stats.norm.interval(0.95, difference.mean(), difference.std())))
    row |= interval("bias", difference.mean(), stats.ttest_rel(y, x).confidence_interval())
    row["trend_p"] = stats.linregress((x + y) / 2, difference).pvalue
    study.expect("SciPy: Bland-Altman", "bland-altman", [row], **settings)


def screening(study: Study) -> None:
    own, name = study.frame[study.labels == 1][study.features], "statsmodels, NumPy: feature screening"
    scores, rows = (own - own.mean()) / own.std(), list[Row]()
    matrix = scores.corr().to_numpy()
    eigenvalues = [{"#": place, "eigenvalue": value} for place, value in enumerate(np.linalg.eigvalsh(matrix)[::-1])]
    while scores.shape[1] > 2:
        inflation = [variance_inflation_factor(scores.to_numpy(), place) for place in range(scores.shape[1])]
        dropped = scores.columns[np.argmax(inflation)]
        rows.append({"#": len(rows), "r_squared": 1 - 1 / max(inflation)})
        scores = scores.drop(columns=dropped)
    checked = {".components": eigenvalues, ".by_regression": rows, "": [{"rcond": 1 / np.linalg.cond(matrix, 1)}]}
    for table, expected in checked.items():
        study.expect(name, f"feature-screening{table}", expected, within="1", max_correlation=1)


def sweep(study: Study) -> None:
    rows = []
    for leads in (own for size in range(1, 6) for own in combinations(study.features, size)):
        index = study.frame[list(leads)].median(axis=1, skipna=False).dropna()
        rows.append({"leads": " ".join(leads), "auc": roc_auc_score(study.labels[index.index], index)})
    study.expect("scikit-learn: lead subsets", "lead-subset-sweep.subsets", rows, direction="higher")


def main(scratch: str, ctg: str) -> None:
    small, large = simulated(scratch, "small", [7, 6]), simulated(scratch, "large", [90, 80])
    three = simulated(scratch, "three", [30, 24, 27])
    middling = simulated(scratch, "middling", [24, 20])
    # SciPy counts exactly with ties only by listing every split, which this table is too large for.
    middling.features.remove("tied")
    features = ["LB", "AC", "UC", "ASTV", "MSTV", "ALTV", "MLTV", "Width", "Mean", "Variance"]
    grades = Study(ctg, pd.read_csv(ctg), features, "NSP")
    suspect = Study(ctg, grades.frame, features, "NSP", 1)
    for study in (small, middling, large, suspect):
        for check in (two_groups, assumptions, roc):
            check(study)
    for study in (large, suspect):
        hotelling(study)
        descriptives(study)
    for study in (three, grades):
        several_groups(study)
    for study in (small, middling, large, three):
        paired(study)
    for study in (large, three):
        survival(study)
    held_out(middling)
    lines(middling, "normal", "uneven")
    lines(suspect, "Mean", "Median")
    screening(grades)
    sweep(large)
    json.dump(EXPECTED, sys.stdout, default=float, allow_nan=False)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(**json.load(sys.stdin))
