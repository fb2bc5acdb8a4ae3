"""Short videos whose text is drawn by libass, over a plain colour or over a scene."""

import shutil
from contextlib import chdir
from pathlib import Path

import matplotlib
import pysubs2

from films import ffmpeg

FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
BLUE = "color=0x2050a0:s=640x360:r=25"
WHITE = "color=white:s=640x360:r=25"
SCENE = "gradients=s=640x360:r=25:seed=1:n=3:c0=0x304060:c1=0x907050:c2=0x406040,format=yuv420p,noise=alls=6"
INK = r"\bord0\c&H202020&"  # dark letters with no outline


def at(x, y, text, look=""):
    return rf"{{\an7\pos({x},{y}){look}}}{text}"


def screen(path, events, seconds, background=BLUE, crf=23, after=""):
    """Each event is a start, an end and a text with ASS's tags. By default it is white DejaVu Sans with an outline."""
    script = pysubs2.SSAFile()
    script.info.update(PlayResX="640", PlayResY="360", WrapStyle="2", ScaledBorderAndShadow="yes")
    script.styles["Default"] = pysubs2.SSAStyle(fontname="DejaVu Sans", fontsize=24, outline=1.5, shadow=0, marginv=24)
    for start, end, text in events:
        script.append(pysubs2.SSAEvent(round(1000 * start), round(1000 * end), text))
    with chdir(path.parent):
        Path("fonts").mkdir(exist_ok=True)
        shutil.copy(FONTS / "DejaVuSans.ttf", "fonts")
        script.save("events.ass")
        filters = f"-vf ass=events.ass:fontsdir=fonts{after} -pix_fmt yuv420p"
        ffmpeg(f"-f lavfi -i {background} -t {seconds} {filters} -preset veryfast -crf {crf} {path.name}")
    return path
