"""The models that Tesseract's project publishes."""

_LANGUAGE_MODELS = """
afr amh ara asm aze aze_cyrl bel ben bod bos bre bul cat ceb ces chi_sim chi_tra chr cos cym dan deu div dzo ell eng
epo est eus fao fas fil fin fra fry gla gle glg guj hat heb hin hrv hun hye iku ind isl ita jav jpn kan kat kaz khm kir
kmr kor lao lat lav lit ltz mal mar mkd mlt mon mri msa mya nep nld nor oci ori pan pol por pus que ron rus san sin slk
slv snd spa sqi srp srp_latn sun swa swe syr tam tat tel tgk tha tir ton tur uig ukr urd uzb uzb_cyrl vie yid yor
"""
# By ISO 15924 code. Each reads any language of its script.
SCRIPT_MODELS = {
    "Arab": "Arabic", "Armn": "Armenian", "Beng": "Bengali", "Cans": "Canadian_Aboriginal", "Cher": "Cherokee",
    "Cyrl": "Cyrillic", "Deva": "Devanagari", "Ethi": "Ethiopic", "Geor": "Georgian", "Grek": "Greek",
    "Gujr": "Gujarati", "Guru": "Gurmukhi", "Hebr": "Hebrew", "Khmr": "Khmer", "Knda": "Kannada", "Laoo": "Lao",
    "Latn": "Latin", "Mlym": "Malayalam", "Mymr": "Myanmar", "Orya": "Oriya", "Sinh": "Sinhala", "Syrc": "Syriac",
    "Taml": "Tamil", "Telu": "Telugu", "Thaa": "Thaana", "Thai": "Thai", "Tibt": "Tibetan",
}  # fmt: skip
_BY_SCRIPT = {"Hans": "chi_sim", "Hant": "chi_tra"}
_OTHER_CODES = {"nob": "nor", "nno": "nor", "kur": "kmr", "tgl": "fil"}


def model_for(code: str, script: str, is_usual_script: bool) -> str:
    """From an ISO 639-3 code and a script's. Empty if there is none."""
    code = _OTHER_CODES.get(code, code)
    names = [f"{code}_{script.lower()}", code if is_usual_script else "", _BY_SCRIPT.get(script, "")]
    return next((name for name in names if name in _LANGUAGE_MODELS.split()), SCRIPT_MODELS.get(script, ""))


def other_alphabet(model: str) -> str:
    """The model for the same language in its second alphabet, if that is still in daily use."""
    return {"srp": "srp_latn", "srp_latn": "srp", "uzb": "uzb_cyrl", "uzb_cyrl": "uzb"}.get(model, "")
