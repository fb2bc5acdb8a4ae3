"""pykaldi's own estimators, run under its Python 3.7. Arrays come and go as .npz files in the folder given."""

import sys

import numpy as np
from kaldi import gmm, tree
from kaldi.matrix import Matrix, Vector
from kaldi.transform import lda, mllr, mllt
from kaldi.util.table import SequentialCompactLatticeReader, SequentialIntVectorReader


def mixtures(given):
    result = []
    for first, last in zip(given["offsets"], given["offsets"][1:]):
        each = gmm.DiagGmm(int(last - first), given["means"].shape[1])
        each.set_weights(Vector(given["weights"][first:last]))
        each.set_inv_vars_and_means(Matrix(1 / given["variances"][first:last]), Matrix(given["means"][first:last]))
        each.compute_gconsts()
        result.append(each)
    return result


def transforms(given):
    pdfs, dim = mixtures(given), given["means"].shape[1]
    scatter, rotation, speaker = lda.LdaEstimate(), mllt.MlltAccs.new(dim, 0.0), mllr.FmllrDiagGmmAccs.from_dim(dim)
    scatter.init(len(pdfs), dim)
    for frame, pdf in zip(map(Vector, given["features"]), given["pdfs"].tolist()):
        scatter.accumulate(frame, pdf)
        rotation.accumulate_from_gmm(pdfs[pdf], frame, 1.0)
        speaker.accumulate_for_gmm(pdfs[pdf], frame, 1.0)
    options = lda.LdaEstimateOptions()
    options.dim = dim // 2
    projection, rotated, adapted = Matrix(), Matrix(np.eye(dim)), Matrix(np.eye(dim, dim + 1))
    scatter.estimate(options, projection)
    rotation.update(rotated)
    speaker.update(mllr.FmllrOptions(), adapted)
    return {"lda": projection.numpy(), "mllt": rotated.numpy(), "fmllr": adapted.numpy()}


def grown_tree(given):
    events, dim = given["events"].tolist(), given["moments"].shape[1] // 2
    stats = []
    for event, row in zip(events, given["moments"]):
        moments = tree.GaussClusterable.new_with_stats(
            Vector(row[1 : dim + 1]), Vector(row[dim + 1 :]), 0.01, float(row[0])
        )
        stats.append(([(-1, event[-1]), *enumerate(event[:-1])], moments))
    asked, questions = [np.flatnonzero(row).tolist() for row in given["questions"]], tree.Questions()
    for key in (-1, 0, 1, 2):
        options = tree.QuestionsForKey(0)
        options.initial_questions = sorted(asked) if key >= 0 else [[0], [0, 1]]
        questions.set_questions_of(key, options)
    roots = [np.flatnonzero(row).tolist() for row in given["roots"]]
    classes, yes = [3] * given["roots"].shape[1], [True] * len(roots)
    grown = tree.build_tree(questions, roots, classes, yes, yes, stats, 30.0, int(given["leaves"]), 150.0, 1, False)
    return {"pdfs": np.array([grown.map(event) for event, _ in stats])}


def archives(given):
    lattices = SequentialCompactLatticeReader("ark:gunzip -c lat.1.gz |")
    alignments = SequentialIntVectorReader("ark:gunzip -c ali.1.gz |")
    return {
        "states": [lattice.num_states() for _, lattice in lattices],
        "frames": [len(tids) for _, tids in alignments],
    }


if __name__ == "__main__":
    np.savez("out.npz", **globals()[sys.argv[1]](np.load("in.npz")))
