import random
from dataclasses import replace

import numpy as np
import pytest

from tickerasr.errors import TickerAsrError
from tickerasr.harvest.cutting import Cut, CutOptions, cut_shard, judge, split_at_pauses
from tickerasr.harvest.holdout import hold_out
from tickerasr.harvest.pairing import PairOptions, pair_by_duration
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.lattice.timing import TimedWord
from tickerasr.kaldi.lattice.wer import summary
from tickerasr.timed.spans import Span


def bulletin(rng, lag, ratio=1.0, drift=0.0, unsaid=(), unshown=()):
    """Stories, speech spans and the right pairing. Pauses inside a story can be as long as those between."""
    time, stories, speech, truth = 50.0, [], [], []
    for number in range(20):
        spans, start = [], time
        for _ in range(rng.randint(2, 8)):
            spans.append(Span(time, time + rng.uniform(1, 5)))
            time = spans[-1].end + rng.choice((0.3, 0.4, 0.5, 0.7, 1.2))
        lag += rng.gauss(0, drift)
        shown = start + lag + rng.gauss(0, 0.3)
        speech += [] if number in unsaid else spans
        if number not in unshown:
            stories.append(Span(shown, shown + (spans[-1].end - start) / ratio * rng.uniform(0.9, 1.1)))
            truth.append(None if number in unsaid else Span(start, spans[-1].end))
        time = spans[-1].end + rng.uniform(1.1, 2.5)
    return stories, speech, truth


@pytest.mark.parametrize(
    "conditions",
    [
        {"lag": 0}, {"lag": 25}, {"lag": -12}, {"lag": 3, "ratio": 1.4}, {"lag": 3, "drift": 1.0},
        {"lag": 4, "unsaid": (0, 7), "unshown": (3, 12, 13, 19)},
    ],
    ids=str,
)  # fmt: skip
def test_stories_find_their_speech(conditions):
    right = total = 0
    for seed in range(4):
        stories, speech, truth = bulletin(random.Random(seed), **conditions)
        paired = pair_by_duration(stories, speech, PairOptions())
        right, total = right + sum(a == b for a, b in zip(paired, truth, strict=True)), total + len(truth)
    assert right >= 0.94 * total


def test_nothing_to_pair():
    assert pair_by_duration([Span(0, 5)], [], PairOptions()) == [None]
    assert pair_by_duration([Span(0, 5)], [Span(500, 505)], PairOptions()) == [None]


def test_cuts_fall_in_the_longest_pauses():
    ends = np.cumsum([50 + pause for pause in [0, 0, 0, 60, 0, 8, 0, 0]])
    words = [TimedWord(str(at), end - 50, end) for at, end in enumerate(ends)]
    assert [len(part) for part in split_at_pauses(words, CutOptions(), 0.01)] == [3, 5]
    assert [len(part) for part in split_at_pauses(words, CutOptions(max_duration=2), 0.01)] == [3, 2, 3]


def test_only_what_does_not_fit_its_text_is_dropped(tones, portable):
    system, utterances = tones.system("mono", portable)[0], list(tones.train)[:60]
    long = [u for u in utterances if len(u.words) > 3][-3:]
    wrong = {long[0].id: " ".join(long[0].words[2:]), long[1].id: "kil ab kil ab", long[2].id: f"<unk> {long[2].text}"}
    data = tones.train.subset(replace(u, text=wrong.get(u.id, u.text)) for u in utterances)
    options = CutOptions(split_pause=1)
    cuts = judge(*cut_shard(Shard(data, tones.folder, 0), system, tones.lang, options, 0.01, portable), options)
    assert {cut.utterance.id.rpartition("-")[0] for cut in cuts if cut.problem} == set(wrong)


def test_a_bad_half_second_is_judged_against_how_well_the_rest_fits():
    def dropped(worsts):
        cuts = [Cut(Utterance(str(at), "s", "r", 0, 1), 1, worst) for at, worst in enumerate(worsts)]
        return [cut.worst for cut in judge(cuts, [11], CutOptions()) if cut.problem]

    assert dropped([2, 2.1, 2.2, 2.3, 4, 11]) == [11]
    assert dropped([3, 5, 7, 9, 11, 13, 40]) == [40]


def test_text_that_is_no_transcript_is_refused(tones, portable):
    system, utterances = tones.system("mono", portable)[0], list(tones.train)[:60]
    data = tones.train.subset(
        replace(u, text=other.text) for u, other in zip(utterances, utterances[::-1], strict=True)
    )
    with pytest.raises(TickerAsrError, match="doesn't seem to be a transcript"):
        judge(*cut_shard(Shard(data, tones.folder, 0), system, tones.lang, CutOptions(), 0.01, portable), CutOptions())


def test_held_out_speakers_are_whole(tones):
    rest, held, unit = hold_out(tones.train, 0.3, "speaker")
    assert (unit, len(held.by_speaker()), len(rest.by_speaker())) == ("speaker", 2, 4)
    assert hold_out(tones.test, 0.1, "speaker")[2] == "utterance"


def test_a_missing_hypothesis_counts_as_errors():
    assert summary({"a": list("xyz"), "b": list("uv")}, {"a": list("xqzw")}) == [
        "%WER 80.00 [ 4 / 5, 1 ins, 2 del, 1 sub ]",
        "%SER 100.00 [ 2 / 2 ]",
        "Scored 2 sentences, 1 not present in hyp.",
    ]
