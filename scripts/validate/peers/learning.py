"""Held-out scores by scikit-learn. Reads jobs, each with a model, features, and the class and fold of every row."""

import json
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import norm
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.feature_selection import VarianceThreshold
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import brier_score_loss, f1_score, roc_auc_score
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, QuantileTransformer, StandardScaler
from sklearn.svm import SVC
from threadpoolctl import threadpool_limits

Array = NDArray[np.float64]

PENALTIES = [1000, 300, 100, 30, 10, 3, 1, 0.3, 0.1, 0.03]


def logistic() -> Any:
    return LogisticRegression(C=1, solver="newton-cholesky", tol=1e-10)


def tuned_logistic() -> Any:
    """Its Gaussian scores and inner folds are like Heartbench's default, but not the same."""
    gaussian = FunctionTransformer(lambda share: norm.ppf(np.clip(share, 0.006, 0.994)))
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    search = GridSearchCV(logistic(), {"C": [1 / penalty for penalty in PENALTIES]}, scoring="neg_log_loss", cv=folds)
    return make_pipeline(QuantileTransformer(n_quantiles=101), gaussian, StandardScaler(), search)


# Each takes the number of features.
MODELS: dict[str, Callable[[int], Any]] = {
    "logistic": lambda _: logistic(),
    "tuned logistic": lambda _: tuned_logistic(),
    "LDA": lambda _: LinearDiscriminantAnalysis(solver="lsqr"),
    "LDA with equal priors": lambda _: LinearDiscriminantAnalysis(solver="lsqr"),
    "QDA": lambda _: QuadraticDiscriminantAnalysis(reg_param=0.1),
    "kNN": lambda _: KNeighborsClassifier(10),
    "weighted kNN": lambda _: KNeighborsClassifier(10, weights=lambda distance: 1 / distance**2),
    "Gaussian SVM": lambda width: SVC(gamma=1 / width, tol=1e-5),
    "cubic SVM": lambda width: SVC(kernel="poly", degree=3, coef0=1, gamma=1 / width, tol=1e-5),
    "tanh network": lambda _: MLPClassifier((12, 8), "tanh", solver="lbfgs", alpha=1, max_iter=100, random_state=0),
    "ReLU network": lambda _: MLPClassifier((100,), "relu", solver="lbfgs", alpha=0, max_iter=100, random_state=0),
}


def scores_of(pipeline: Any, features: Array) -> Any:
    if hasattr(pipeline, "decision_function"):
        return pipeline.decision_function(features)
    shares = pipeline.predict_proba(features)
    strongest = shares[:, 1:].max(axis=1)
    return strongest / (strongest + shares[:, 0])


def answer(job: dict[str, Any]) -> dict[str, Any]:
    features = np.array(job["features"], dtype=float).T
    # Heartbench ignores a feature that is constant, in the table or in a fold. That changes a kernel's distances.
    features = features[:, np.nanmax(features, axis=0) > np.nanmin(features, axis=0)]
    classes, folds, ours = (np.array(job[key]) for key in ("classes", "folds", "probabilities"))
    scores = np.zeros(len(classes))
    for fold in np.unique(folds):
        test = folds == fold
        model = MODELS[job["model"]](features.shape[1])
        pipeline = make_pipeline(SimpleImputer(strategy="median"), VarianceThreshold(), StandardScaler(), model)
        scores[test] = scores_of(pipeline.fit(features[~test], classes[~test]), features[test])
        if job["model"] == "LDA with equal priors":
            # Given priors, scikit-learn would also weight the pooled covariance by them, and not by the rows.
            scores[test] -= np.log(model.priors_[1] / model.priors_[0])
    return {
        "scores": scores.tolist(),
        "auc": roc_auc_score(classes > 0, scores),
        "brier": brier_score_loss(classes > 0, ours),
        "f1": 100 * f1_score(classes > 0, ours > 0.5),
    }


def main() -> None:
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        json.dump([answer(job) for job in json.load(sys.stdin)], sys.stdout)


if __name__ == "__main__":
    main()
