"""The words by which subtitlers' own remarks are known, in the languages that have the most subtitles."""

import regex

# These are compiled on first use, which most scripts never come to.
_SOUNDS = (
    r"(?i)\b(?:applau\w+|laugh\w*|chuckl\w+|giggl\w+|cheer(?:s and \w+|ing)|music(?: \w+)?$|sigh(?:s|ing)?"
    r"|gasp\w*|groan\w*|grunt\w*|cough\w*"
    r"|sob(?:s|bing)|sniff\w*|scream(?:s|ing)|shout(?:s|ing)|whisper(?:s|ing)|murmur\w*|chatter\w*"
    r"|cries|crying|sings|singing|hums|humming|pant(?:s|ing)|(?:in|ex)hales|scoffs|clears throat"
    r"|inaudible|indistinct\w*"
    r"|crosstalk|silence|rings|ringing|slams|knock(?:s|ing| on door| at door)|creak\w*|bark(?:s|ing)|beep\w*|buzz\w*"
    r"|siren\w*|gun(?:shots?|fire)|explosions?|thunder\w*|footsteps|doorbell|whistl(?:es|ing)|honk\w*|clap(?:s|ping)"
    r"|booing|roar(?:s|ing)|rumbl\w+|clatter\w*|rustl\w+|plays$|playing$"
    r"|(?:door|engine|car) (?:opens|closes|shuts|starts)"
    r"|(?:he|she) speaks|speak(?:s|ing) (?:in )?\w+$"
    r"|aplauso\w*|risas?|ríe|suspir\w+|música|gritos|risos|rires?|musique|soupir\w*|lach(?:en|t)|gelächter|beifall|musik"
    r"|seufzt|musica|risate|muziek|gelach|applåder|skratt\w*|musiikkia|naurua|muzyka|śmiech|oklaski|hudba|smích|potlesk"
    r"|muzică|aplauze|râsete|glazba|muzika|smi?j?eh|pljesak|aplauz|müzik|alkış\w*|gülüşmeler|kahkaha\w*|μουσική|γέλια"
    r"|χειροκρότημα|музыка|музика|смех|сміх|аплодисменты|оплески|вздыхает|موسيقى|تصفيق|ضحك|موسیقی|מוזיקה|צחוק|संगीत)\b"
    r"|音楽|音乐|音樂|拍手|掌声|掌聲|笑|음악|박수|웃음"
)
_MARKS = (
    r"(?i)unk(?:nown)?|sil|spn?|eps|pause|(?:\w+[ _-])?noise|breath|unclear|unintelligible|overlap|foreign"
    r"|no[ _-]?speech|x+"
)
_SUBTITLING = (
    r"(?i)subt[ií]t|caption|sous-titr|untertitel|ondertitel|sottotitol|legend[ae]|altyaz|çevir|titl[oa]v|titulky|prijevod"
    r"|prevod|překlad|napisy|tłumacz|tradu[cçzt]|translat|übersetz|vertal|transcri|\b(?:re)?sync|\bsubs\b|субтитр|перевод"
    r"|превод|ترجم|زیرنویس|כתוביות|תרגום|字幕"
)
_BYLINE = r"(?i)[:：©@]|\b(?:by|par|von|door|por|di|de|des|da)\b|www\.|\.(?:com|org|net)\b"
_WEB = r"(?i)©|www\.|\w\.(?:com|org|net)\b"
_ARTICLES = {"the", "a", "an", "this", "that", "his", "her", "its", "their", "our", "my", "se", "la", "el", "le", "die"}
_VERBS = {"is", "was", "are", "were", "has", "have", "had", "will", "est", "es", "fue", "ist", "war"}
_OPENERS = (
    r"(?i)remember|warning|attention|caution|note|notice|listen|look|question|answer|first|second|third|finally|next|now"
    r"|today|tonight|tomorrow|breaking(?: news)?|update|important|imagine|example|quote|again|please|step \w+|tip"
    r"|achtung|frage|atención|recuerda|ojo|attenzione|atenção|uwaga|pozor|pažnja|dikkat|atenție|внимание|вопрос|помните"
)
_MOST_BEFORE_BYLINE = 5  # words
_MOST_SMALL_WORDS = 2  # after it, where the rest are names


def names_a_sound(text: str) -> bool:
    return bool(regex.search(_SOUNDS, text.strip("()（） .!")))


def is_transcribers_mark(text: str) -> bool:
    return bool(regex.fullmatch(_MARKS, text)) or names_a_sound(text)


def is_said_before_a_colon(label: str) -> bool:
    return bool(regex.fullmatch(_OPENERS, label))


def has_credit_words(text: str) -> bool:
    return bool(regex.search(_SUBTITLING, text) and regex.search(_BYLINE, text)) and text[-1] not in "?!"


def is_credit(text: str) -> bool:
    """Of a text that has the words. It is no sentence: it says who made the subtitles, and little else."""
    word = regex.search(_SUBTITLING, text)
    byline = word and regex.search(_BYLINE, text, pos=word.start())
    if not word or not byline:
        return bool(regex.search(_WEB, text))
    before = text[: byline.start()].lower().split()
    after = text[byline.end() :].split()
    if not _VERBS.isdisjoint((*before, *after)) or (before and before[0] in _ARTICLES):
        return False
    if regex.search(_WEB, text):
        return True
    small = [each for each in after if each[0].islower()]
    ends_as_a_sentence = bool(small) and text.endswith(f"{small[-1]}") and text.endswith(".")
    opens_it = len(text[: word.start()].split()) <= 2 and len(before) <= _MOST_BEFORE_BYLINE
    return opens_it and len(small) <= _MOST_SMALL_WORDS and not ends_as_a_sentence
