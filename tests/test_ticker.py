"""Finding and stitching bands, in rendered video. A strip is right if it looks like the tape that was scrolled."""

import json

import cv2
import numpy as np
import pytest

from tickerasr.pictures.ticker.fonts import packaged_face
from tickerasr.pictures.ticker.ink import ABOVE, BELOW, BODY, find_body, resampled
from tickerasr.pictures.ticker.pieces import read_pieces, write_pieces
from tickerasr.pictures.ticker.scan import TickerOptions, scanning
from tickerasr.studies.demonstration.studio import FINE, Bar, Studio, draw_text, lay_out

FACE = packaged_face("Onest", 600)
STORIES = [
    "Heavy snow closes 14 mountain roads",
    "Ferry prices will rise in May, says the port",
    "Quick wins for the junior team",
]
H264 = {"vcodec": "libx264", "preset": "ultrafast", "crf": 26}


def tape(stories=STORIES, size=18, face=FACE):
    inks = [draw_text(story, face, size, size * 3 // 4 * 2) for story in stories]
    return lay_out(inks, np.cumsum([0, *(ink.shape[1] / FINE + 3 * size for ink in inks[:-1])]).tolist())


def scroll(speed=120, start=-300):
    return lambda time: start + speed * time


def ticker(**changes):
    return Bar(**{"tape": tape(), "x": 50, "y": 240, "width": 300, "position": scroll()} | changes)


def likeness(pieces, scrolled):
    """The least correlation of a piece with its place on the tape, and the share of the tape's text that was found."""
    ink = cv2.resize(scrolled, None, fx=1 / FINE, fy=1, interpolation=cv2.INTER_AREA).astype(np.float32) / 255
    body, scores, covered = find_body(ink), [], 0.0
    factors = np.arange(0.95, 1.05, 0.002)  # the body's height is known only roughly
    scaled = (resampled(ink, body, (ABOVE, BODY, BELOW), factor * BODY / body.height) for factor in factors)
    wholes = [np.pad(each, ((0, 0), (60, 60))) for each in scaled]
    for piece in pieces:
        seen = piece.columns().T.astype(np.float32)
        longer = (whole for whole in wholes if whole.shape[1] > seen.shape[1])
        scores.append(max(cv2.matchTemplate(whole, seen, cv2.TM_CCOEFF_NORMED).max() for whole in longer))
        covered += (seen.max(axis=0) > 0.5).sum() * body.height / BODY
    return min(scores), covered / (ink.max(axis=0) > 0.5).sum()


def scan(tmp_path, studio, seconds=12, options=H264, name="clip.mkv", **settings):
    studio.render(tmp_path / name, seconds, options)
    return rescan(tmp_path, name, **settings)


def rescan(tmp_path, name, **settings):
    with scanning(tmp_path / name, TickerOptions(**settings)) as found:
        write_pieces(found, TickerOptions(), tmp_path)
    return found, read_pieces(tmp_path)


def with_pause(time):
    return -300 + 120 * (min(time, 4) + max(time - 7, 0))


CONDITIONS = {
    "plain": ({}, {}, 12, H264),
    "dark text on a gradient": ({"text_level": 20, "levels": (240, 150)}, {}, 12, H264),
    "see-through over a busy scene": ({"opacity": 0.6}, {"grain": 10, "pan": 25}, 12, H264),
    "at the top": ({"y": 0}, {}, 12, H264),
    "slow": ({"position": scroll(40)}, {}, 35, H264),
    "fast": ({"position": scroll(230)}, {}, 7, H264),
    "a pause": ({"position": with_pause}, {}, 15, H264),
    "a change of speed": ({"position": lambda t: -300 + 80 * t + 90 * max(t - 6, 0)}, {}, 13, H264),
    "off screen for a while": ({"position": with_pause, "shown": lambda t: not 4 < t < 7}, {}, 15, H264),
    "a glitch": ({"shown": lambda t: not 5 < t < 5.4}, {}, 12, H264),
    "interlaced, unflagged": ({}, {"interlaced": True}, 12, {"vcodec": "mpeg2video", "q:v": 4}),
    "variable frame rate": (
        {},
        {},
        12,
        H264 | {"vf": "select='gt(random(0),0.35)*not(between(t,5,5.5))'", "fps_mode": "vfr"},
    ),
    "repeated frames": ({}, {}, 12, H264 | {"vf": "fps=30"}),
    "non-square pixels": ({}, {}, 12, H264 | {"vf": "scale=264:288,setsar=4/3"}),
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_the_strip_shows_the_tape(tmp_path, name):
    bar, studio, seconds, options = CONDITIONS[name]
    found, pieces = scan(tmp_path, Studio(bars=[ticker(**bar)], **studio), seconds, options)
    assert len(found.tickers) == 1 and len(pieces) == 3
    correlation, covered = likeness(pieces, tape())
    assert correlation > 0.9 and covered == pytest.approx(1, abs=0.1)
    assert not any(piece.cut_left or piece.cut_right for piece in pieces)


def test_locate_prints_the_band_and_saves_the_strip(tmp_path, cli):
    caption = Bar(draw_text("Parliament debates the budget", FACE, 18, 26), 50, 214, 300, levels=(30, 30))
    clock = Bar(draw_text("20:15", FACE, 16, 26), 0, 240, 50, levels=(30, 30))
    logo = Bar(draw_text("TV", FACE, 18, 26), 200, 240, 26, text_level=0, levels=(200, 200))
    Studio(bars=[ticker(), caption, clock, logo]).render(tmp_path / "-a b:c.mkv", 12, H264)
    (band,) = json.loads(cli("locate", "--strip", "s.png", "--", "-a b:c.mkv", cwd=tmp_path).stdout)["bands"]
    assert band == pytest.approx({"x": 50, "y": 240, "width": 300, "height": 26, "speed": -120}, abs=4)
    assert cv2.imread(str(tmp_path / "s.png")).shape[1] > 2000
    assert likeness(rescan(tmp_path, "-a b:c.mkv")[1], tape())[0] > 0.9


def test_two_bands_in_opposite_directions_at_1080_lines(tmp_path):
    big = tape(size=44)
    bars = [
        Bar(big, 0, 990, 1920, scroll(500, -1200)),
        Bar(big, 300, 60, 1620, scroll(-450, big.shape[1] / FINE - 900)),
    ]
    found, pieces = scan(tmp_path, Studio((1920, 1080), 15, bars, grain=200), 6)
    assert [ticker.band.speed for ticker in found.tickers] == pytest.approx([450, -500], rel=0.01)
    rightward = [piece for piece in pieces if piece.band == 0]
    assert likeness(rightward, big)[0] > 0.9 and rightward[0].clock[0] > rightward[0].clock[-1]


def test_a_ticker_that_jumps_is_one_strip(tmp_path):
    long = tape(STORIES + [story.replace("e", "a")[::-1] for story in STORIES * 2])
    bars = [ticker(tape=long, shown=lambda t: not 12 < t < 19), ticker(tape=long, y=150, shown=lambda t: 12 < t < 19)]
    found, pieces = scan(tmp_path, Studio(bars=bars), 31)
    assert sorted(ticker.band.y for ticker in found.tickers) == pytest.approx([150, 240], abs=2)
    assert len(pieces) == 9 and likeness(pieces, long)[0] > 0.85


def test_text_at_either_end_is_kept_and_marked_and_times_follow_the_clock(tmp_path):
    studio = Studio(bars=[ticker(position=scroll(start=100))])
    _, pieces = scan(tmp_path, studio, 5, {"vcodec": "mpeg2video", "q:v": 4, "output_ts_offset": 900}, "clip.ts")
    assert [(piece.cut_left, piece.cut_right) for piece in pieces] == [(True, False), (False, False), (False, True)]
    second = draw_text(STORIES[0], FACE, 18, 26).shape[1] / FINE + 54
    assert pieces[1].clock[0] == pytest.approx((second - 100 - 150) / 120, abs=0.15)


def test_a_cut_off_file_is_read_as_far_as_it_goes(tmp_path):
    Studio(bars=[ticker()]).render(tmp_path / "clip.mkv", 20, H264 | {"g": 25})
    (tmp_path / "clip.mkv").write_bytes((data := (tmp_path / "clip.mkv").read_bytes())[: len(data) * 4 // 10])
    found, pieces = rescan(tmp_path, "clip.mkv")
    assert "stops at" in found.damage and len(pieces) >= 2


def test_any_script_is_stitched(tmp_path):
    rng = np.random.default_rng(0)
    shapes = np.zeros((26, 4000), np.uint8)  # joined strokes and dots along a baseline, as Arabic has
    for left in range(20, 3800, 190):
        points = np.column_stack([left + np.arange(9) * 18, 16 - rng.choice([0, 0, 4, 10], 9)])
        cv2.polylines(shapes, [points.astype(np.int32)], False, 255, 2)
        cv2.ellipse(shapes, (left + int(rng.integers(140)), 20), (5, 1), 0, 0, 360, 255, -1)
    shapes = cv2.dilate(shapes, np.ones((1, 5), np.uint8))
    found, pieces = scan(tmp_path, Studio(bars=[ticker(tape=shapes, position=scroll(-120, 1000))]))
    assert found.tickers[0].band.speed == pytest.approx(120, rel=0.01) and pieces


@pytest.mark.parametrize(
    "studio",
    [
        Studio(pan=100, grain=6),
        Studio(pan=60, grain=6, bars=[ticker(position=lambda time: 0)]),
        Studio(bars=[ticker(position=lambda time: 330 * int(time / 1.5) % 900)]),
        Studio(
            bars=[ticker(tape=cv2.resize(np.random.default_rng(0).integers(0, 255, (8, 400), np.uint8), (8000, 30)))]
        ),
    ],
    ids=["a pan", "a subtitle over a pan", "a flipping headline", "a sliding texture"],
)
def test_what_is_not_a_ticker(tmp_path, studio, cli):
    studio.render(tmp_path / "clip.mkv", 8, H264)
    assert json.loads(cli("locate", tmp_path / "clip.mkv").stdout) == {"bands": []}


def test_band_overrides_detection(tmp_path, cli):
    found, pieces = scan(tmp_path, Studio(bars=[ticker(), ticker(y=40, position=scroll(150))]), band=(50, 40, 300, 26))
    assert [ticker.band.summary() for ticker in found.tickers] == [
        pytest.approx({"x": 50, "y": 40, "width": 300, "height": 26, "speed": -150}, abs=1)
    ]
    assert len(pieces) == 3
    assert "outside its 352x288" in cli("locate", tmp_path / "clip.mkv", "--band", "0,280,352,30", check=False).stderr
