"""Telling captions and headlines from the other text of a picture, by where and when its lines are shown.

What only the words can tell, such as a name or a clock, is left to `reading.not_speech`.
"""

import bisect
from collections.abc import Iterator, Sequence

import numpy as np

from tickerasr.pictures.captions.places import CAPTIONS, HEADLINE, IN_LINE, Place, Shown, are_one_text, places_of

PAGE = "slide, code or handwriting"
SCENE = "sign in the scene"
LABEL = "logo, clock or label"
STRAP = "name strap"

_FEWEST_LINES = 3  # for a place to be one that captions keep coming to
_SPOKEN = 9.0  # seconds for which a caption stands at most, as a rule
_WIDE = 0.18  # of the picture's width, for a line of such a place that isn't centred. A clock is narrower
_WIDE_ALONE = 0.25  # the same, for a headline
_CENTRED = 0.015  # the same, by which a line may be off the middle, besides half its body
_LOW = 0.68  # of the picture's height
_HIGH = 0.2
_HIGH_HEADLINE = 0.3
_NARROWEST = 1.6  # of its height. Anything narrower that is no caption is as likely a face as a logo
_LARGEST = 0.12  # of the picture's shorter side, for the body of a line that is meant to be read
_LARGE = 0.05  # likewise. Such letters have solid strokes, which legs and patterned cloth have not
_SMALL_PRINT = 0.014  # likewise. Below this, only text that keeps changing is read
_AT_A_CUT = 0.2  # seconds
_GLIMPSE = 0.6  # seconds. A sign that the camera passes stands still for no longer
_COMPARED = 20  # later glimpses, with each
_FULL_SHEET = 4  # lines on a plain ground, that make a page
_FULL_BLOCK = 5  # lines under each other, that make one anywhere
_LEADING = 5.0  # bodies between two lines of a block, at most
_SAME_GROUND = 35  # grey levels
_STRAP = (1.5, 12.0)  # seconds for which a name stands
_ALONE = 1.0  # seconds
_NAME = (2.5, 24)  # its width, in bodies
_LARGER = 1.17  # its letters, than those under it


def sorted_out(lines: Sequence[Shown], shape: tuple[int, ...], cuts: Sequence[float], duration: float) -> list[Place]:
    """Every place, with its kind, from the top down."""
    lines = _with_creeping([line for line in lines if not (line.is_hazy and line.body_height > _LARGE * min(shape))])
    picture = _Picture(lines, shape, cuts, duration)
    straps = picture.straps(lines)
    lines = [line for line in lines if id(line) not in straps]
    sure = [found for found in map(picture.sure_part, places_of(lines)) if found]
    taken = {id(line) for place in sure for line in place.lines}
    found = sure + [Place(place.lines, STRAP) for place in places_of(list(straps.values()))]
    for place in places_of([line for line in lines if id(line) not in taken]):
        laid_over = [line for line in place.lines if picture.may_be_read(line)]
        model = next(filter(Place(laid_over).is_like, sure), None) if laid_over else None
        if model and picture.goes_with(laid_over, model):
            found.append(Place(laid_over, model.kind))
        elif place.lines[0].box.width > _NARROWEST * place.lines[0].box.height:
            kind = picture.other_kind(place)
            found.append(Place(place.lines, kind, is_in_doubt=kind != PAGE and _may_be_said(place.lines)))
    for place in found:
        place.is_centred = picture.is_centred(place.lines[0])
    return sorted(found, key=lambda place: place.lines[0].baseline)


def _with_creeping(lines: Sequence[Shown]) -> list[Shown]:
    """A sign that moves too quickly to be seen drifting is a series of glimpses, each a little beside the last."""
    result = sorted(lines, key=lambda line: line.start)
    glimpses = [at for at, line in enumerate(result) if line.end - line.start < _GLIMPSE]
    for number, at in enumerate(glimpses):
        for later in glimpses[number + 1 : number + 1 + _COMPARED]:
            shifts = np.subtract(result[later].box, result[at].box)
            is_same_size = abs(shifts[0] - shifts[1]) <= 2 and abs(shifts[2] - shifts[3]) <= 2
            is_soon = result[later].start - result[at].end < 2 * _GLIMPSE
            is_beside = np.abs(shifts[2:]).min() > 1 and np.abs(shifts).max() < 2 * result[at].body_height
            if is_soon and is_same_size and is_beside:
                for each in (at, later):
                    result[each] = result[each]._replace(look=result[each].look._replace(drifts=True))
    return result


class _Picture:
    def __init__(self, lines: Sequence[Shown], shape: tuple[int, ...], cuts: Sequence[float], duration: float) -> None:
        self._height, self._width = shape
        self._cuts = cuts
        self._duration = duration
        self._on_pages = {id(line) for shown in _moments(lines) for line in _page_among(shown)}
        self._is_slide = np.zeros(int(max((line.end for line in lines), default=0)) + 1, bool)  # by the second
        for line in lines:
            self._is_slide[int(line.start) : int(line.end) + 1] |= line.look.is_on_sheet and id(line) in self._on_pages

    def sure_part(self, place: Place) -> Place | None:
        """Those of its lines that are captions or headlines, if the place itself shows that."""
        size = place.body_height / min(self._height, self._width)
        if size > _LARGEST:
            return None
        free = [line for line in place.lines if self.may_be_read(line)]
        in_the_middle = list(filter(self.is_centred, place.lines))
        centred = [line for line in in_the_middle if not self._is_scenery(line)]
        is_low = place.lines[0].box.top > _LOW * self._height
        is_high = place.lines[0].box.bottom < _HIGH * self._height
        if is_low and _keep_coming(centred) and len(centred) > len(place.lines) / 2:  # even over a page
            return self._with_strays(place, centred)
        # Signs don't come to the same spot in scene after scene, so these are captions that change with the shots.
        steady = [line for line in in_the_middle if id(line) not in self._on_pages and line.end - line.start > _GLIMPSE]
        if is_low and _keep_coming(steady) and len(steady) > len(place.lines) / 2:
            return self._with_strays(place, steady)
        aligned = place.in_line(free)
        centred = [line for line in centred if id(line) not in self._on_pages]
        is_wide = bool(aligned) and aligned[0].box.width > _WIDE * self._width
        off_sheet = [line for line in aligned if is_low or not line.look.is_on_sheet]
        if is_wide and _keep_coming(off_sheet) and len(aligned) > len(place.lines) / 3:
            return self._with_strays(place, aligned)
        if _keep_coming(centred) and len(centred) > len(place.lines) / 2:
            return self._with_strays(place, centred)
        if size < _SMALL_PRINT:
            return None
        lone = [line for line in centred if _GLIMPSE < line.end - line.start < _SPOKEN]
        lone = [line for line in lone if is_low or (is_high and not line.look.is_on_sheet)]
        if lone and len(centred) > len(place.lines) / 2:
            return Place(centred)
        headlines = [line for line in place.lines if self._may_be_headline(line)]
        return Place(headlines, HEADLINE) if any(line.end - line.start > 1 for line in headlines) else None

    def straps(self, lines: Sequence[Shown]) -> dict[int, Shown]:
        """By id. A name stands over a line in smaller letters, for a few seconds, with nothing before or after."""
        low = sorted((line for line in lines if line.box.top > self._height / 2), key=lambda line: line.start)
        starts = [line.start for line in low]
        found: dict[int, Shown] = {}
        for name in (line for line in low if _STRAP[0] < line.end - line.start < _STRAP[1] and self.may_be_read(line)):
            around = low[bisect.bisect(starts, name.start - _STRAP[1]) : bisect.bisect(starts, name.end + _ALONE)]
            near = [line for line in around if line.end > name.start - _ALONE and line is not name]
            role = next((line for line in near if _is_role_of(line, name)), None)
            if role and not any(
                line.box.shared_rows(name.box) > 0 < line.box.shared_columns(name.box) for line in near
            ):
                found |= {id(name): name, id(role): role}
        return found

    def _with_strays(self, place: Place, usual: Sequence[Shown]) -> Place:
        """A line that is out of line or comes with a cut is a caption too, if it is set as the usual ones are."""
        known = set(map(id, usual))
        letters, rim = np.median([line.look[:2] for line in usual], axis=0)

        anchors = np.median([line.anchors for line in usual], axis=0)

        def belongs(line: Shown) -> bool:
            if id(line) in known:
                return True
            is_alike = abs(line.look.letters - letters) < _SAME_GROUND and line.end - line.start < 2 * _SPOKEN
            if id(line) in self._on_pages:
                is_alike &= abs(line.look.rim - rim) < _SAME_GROUND and not line.look.is_on_sheet
            is_in_line = np.abs(line.anchors - anchors).min() < IN_LINE * place.body_height
            is_set_alike = abs(line.look.rim - rim) < _SAME_GROUND and not self._is_scenery(line)
            return bool(is_alike and (is_in_line or (is_set_alike and line.end - line.start > _GLIMPSE)))

        return Place(list(filter(belongs, place.lines)))

    def goes_with(self, lines: Sequence[Shown], model: Place) -> bool:
        """Captions may move to another row. A headline's other lines are next to it."""
        return model.kind == CAPTIONS or abs(lines[0].baseline - model.lines[0].baseline) < _LEADING * model.body_height

    def may_be_read(self, line: Shown) -> bool:
        return id(line) not in self._on_pages and not self._is_scenery(line)

    def other_kind(self, place: Place) -> str:
        def share(flags: Iterator[bool]) -> float:
            return float(np.average(list(flags), weights=[line.end - line.start + 1e-3 for line in place.lines]))

        if share(id(line) in self._on_pages or line.look.is_on_sheet for line in place.lines) > 0.5:
            return PAGE
        if sum(line.end - line.start for line in place.in_line(place.lines)) > self._duration / 2 and self._cuts:
            return LABEL  # it is there in most scenes
        is_in_a_margin = not _HIGH_HEADLINE < place.lines[0].baseline / self._height < _LOW
        has_no_cuts = not self._cuts and is_in_a_margin
        stays = share(
            (has_no_cuts or not self._is_scenery(line)) and not line.look.drifts and line.end - line.start > 1
            for line in place.lines
        )
        return LABEL if stays > 0.5 else SCENE

    def is_centred(self, line: Shown) -> bool:
        return abs(line.box.middle - self._width / 2) < _CENTRED * self._width + line.body_height / 2

    def _may_be_headline(self, line: Shown) -> bool:
        is_low = line.box.top > _LOW * self._height
        if id(line) in self._on_pages or not line.is_long or line.box.width < _WIDE_ALONE * self._width:
            return False
        if self._is_slide[int(line.start) : int(line.end) + 1].mean() > 0.5:
            return False
        if line.look.is_on_sheet and not (is_low and line.look.letters > line.look.rim):
            return False
        if self._is_scenery(line):
            return is_low and not self._cuts and not line.look.drifts
        return is_low or line.box.bottom < _HIGH_HEADLINE * self._height

    def _is_scenery(self, line: Shown) -> bool:
        """It came and went with its scene. What stays through a cut, or comes in mid-scene, is laid over it."""
        if line.look.drifts:
            return True
        cuts = self._cuts
        outlasts_a_cut = bisect.bisect(cuts, line.end - _AT_A_CUT) > bisect.bisect(cuts, line.start + _AT_A_CUT)
        return self._is_at_a_cut(line.start) and self._is_at_a_cut(line.end) and not outlasts_a_cut

    def _is_at_a_cut(self, time: float) -> bool:
        at = bisect.bisect(self._cuts, time - _AT_A_CUT)
        is_at_an_end = min(time, self._duration - time) < _AT_A_CUT
        return is_at_an_end or (at < len(self._cuts) and self._cuts[at] < time + _AT_A_CUT)


def _keep_coming(lines: Sequence[Shown], longest: float = _SPOKEN) -> bool:
    """Several texts, each for about as long as it takes to say."""
    in_turn = sorted(lines, key=lambda line: line.start)
    seconds: list[float] = []
    for at, line in enumerate(in_turn):
        if at == 0 or not are_one_text(in_turn[at - 1], line):
            seconds.append(0.0)
        seconds[-1] += line.end - line.start
    return len(seconds) >= _FEWEST_LINES and bool(np.median(seconds) < longest)


def _may_be_said(lines: Sequence[Shown]) -> bool:
    return _keep_coming([line for line in lines if line.is_long and line.end - line.start > _GLIMPSE], np.inf)


def _is_role_of(line: Shown, name: Shown) -> bool:
    is_under = 0 < line.baseline - name.baseline < _LEADING * line.body_height
    shares_an_end = min(abs(line.box.left - name.box.left), abs(line.box.right - name.box.right)) < line.body_height
    is_with_it = abs(line.start - name.start) < _ALONE and abs(line.end - name.end) < _ALONE
    is_smaller = name.body_height > _LARGER * line.body_height
    is_a_name = _NAME[0] < name.box.width / name.body_height < _NAME[1]
    return is_under and shares_an_end and is_with_it and is_smaller and is_a_name


def _moments(lines: Sequence[Shown]) -> Iterator[list[Shown]]:
    """What is on the screen once each line has come. Those that are just going don't count."""
    shown: list[Shown] = []
    for line in sorted(lines, key=lambda each: each.start):
        shown = [*(each for each in shown if each.end > line.start + _AT_A_CUT), line]
        if len(shown) >= _FULL_SHEET:
            yield shown


def _page_among(shown: Sequence[Shown]) -> list[Shown]:
    """The lines of a page, if the last to come is one: all on a plain ground, or a block of lines on one ground."""
    on_sheet = [line for line in shown if line.look.is_on_sheet]
    if shown[-1].look.is_on_sheet and len(on_sheet) >= _FULL_SHEET:
        return on_sheet
    block = [shown[-1]]
    others = list(shown[:-1])
    for line in block:
        block += [other for other in others if _are_stacked(line, other)]
        others = [other for other in others if not _are_stacked(line, other)]
    return block if len(block) >= _FULL_BLOCK else []


def _are_stacked(first: Shown, second: Shown) -> bool:
    is_near = abs(first.baseline - second.baseline) < _LEADING * max(first.body_height, second.body_height)
    return is_near and first.box.shared_columns(second.box) > 0 and abs(first.look.rim - second.look.rim) < _SAME_GROUND
