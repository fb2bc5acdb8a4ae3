r"""Praat's way of typing a letter in three signs, as \ct for ɔ. It stores them so, and shows the letter."""

import re

# Each is the two signs after the backslash, and then the letter.
_LETTERS = """
9eʕ 9-ʢ abɒ aeæ alα aoå apʼ asɑ atɐ ayɒ bcʙ beβ bfβ b^ɓ ccɕ cfχ ciχ ctɔ c,ç deδ dhð d-đ d.ɖ d^ɗ efɛ epε erɜ etη e-ɘ ffɸ
fhɾ fiφ f.ɽ gaγ gcɢ gfɣ gsɡ g^ɠ hcʜ hjɧ hr˞ hsʊ htɥ h-ħ h^ɦ icɪ idɿ ioι irʅ i-ɨ jcʝ j-ɟ j^ʄ kaκ kbɞ laλ lcʟ lzɮ l-ɬ l.ɭ
l/ł l~ɫ mjɱ mlɰ mtɯ muμ ncɴ ngŋ njɲ n.ɳ oeœ omω o-ɵ o/ø rcʀ rhɤ riʁ rlɺ rtɹ r.ɻ shʃ srɚ ssß swə s.ʂ teθ tfθ thþ tsʦ tSʧ
t.ʈ uoů u-ʉ vsʋ vtʌ wtʍ ycʏ ytʎ zcʑ zhʒ z!ż z.ʐ AeÆ AoÅ C,Ç D-Đ G^ʛ L/Ł Oeɶ O.ʘ O/Ø ThÞ UoŮ Z!Ż "l“ "r” '1ˈ '2ˌ --– .fˑ
:fː ?gʔ ?-ʡ ^9ˁ ^fᶠ ^gˠ ^hʰ ^jʲ ^lˡ ^mᵐ ^nⁿ ^sˢ ^wʷ ^xˣ ^yʸ ^Gᶭ ^Hʱ ^Mᵚ ^Nᵑ ^Yᶣ ^?ˀ _u‿ |1ǀ |2ǁ |-ǂ bs\\
0v\u0325 0^\u030a 3v\u0339 cn\u031a cv\u031c li\u0361 nv\u032f v^\u030c Dv\u033b Nv\u032a N^\u0306 Tv\u031e T(\u0318
T)\u0319 T^\u031d Uv\u033a '^\u0301 +v\u031f -v\u0320 -^\u0304 :v\u0324 :^\u0308 ^^\u0302 `^\u0300 |v\u0329 ~v\u0330
~<\u0334 ~^\u0303
"""
# A plain letter, and then the sign for its accent.
_ACCENTS = {
    '"': ("aeiouy", "\u0308"),
    "'": ("aceinosuyz", "\u0301"),
    "`": ("aeiou", "\u0300"),
    "^": ("aeiou", "\u0302"),
    "~": ("ano", "\u0303"),
    "<": ("cdegnrstz", "\u030c"),
    ";": ("ae", "\u0328"),
    ":": ("ou", "\u030b"),
}
_TABLE = {entry[:2]: entry[2:] for entry in _LETTERS.split()}
_TABLE |= {each + sign: each + mark for sign, (plain, mark) in _ACCENTS.items() for each in plain + plain.upper()}
_TABLE |= {f"{sign} ": sign for sign in "%#^_"}  # which would otherwise set the style
_TRIGRAPH = re.compile(r"\\(" + "|".join(map(re.escape, _TABLE)) + ")")
_ESCAPED_ACCENT = re.compile(r"(?<=\\[aeiouAEIOU])\\(?=['`^~])")  # as those who know TeX type it


def without_trigraphs(text: str) -> str:
    return _TRIGRAPH.sub(lambda match: _TABLE[match[1]], _ESCAPED_ACCENT.sub("", text))
