"""Written forms that news is full of, as speakers say them. The wordings are model-labelled."""

import pytest

from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import normaliser

FORMS = """
sr | 2024. godine | dve hiljade dvadeset četvrte godine
sr | 2000. године, у 20.45 | dvehiljadite godine u dvadeset četrdeset pet
sr | 3. maja 1900. | trećeg maja hiljadu devetstote
sr | 21. vek i 2 mlrd. € | dvadeset prvi vek i dve milijarde evra
hr | 1995. godine | tisuću devetsto devedeset pete godine
hr | 2000. godine | dvijetisućite godine
hr | 17. rujna 2024. | sedamnaestog rujna dvije tisuće dvadeset četvrte
hr | 17.9.2024. u 20.45 | sedamnaestog rujna dvije tisuće dvadeset četvrte u dvadeset četrdeset pet
hr | 100. put, 90-ih, u XX. stoljeću | stoti put devedesetih u dvadesetom stoljeću
hr | $5 milijuna i 2 milijarde | pet milijuna dolara i dvije milijarde
en | $5 million | five million dollars
en | £3.2bn and $40m | three point two billion pounds and forty million dollars
en | $2.50, $1.00, $0.50 | two dollars fifty one dollar zero point five zero dollars
en | 10:30pm or 9:05 a.m. | ten thirty p m or nine oh five a m
en | Nov. 5, 2024 | november fifth twenty twenty four
en | the 1990s, World War II, Charles III | the nineteen nineties world war two charles the third
en | a 5m wall; Xi said I may | a five m wall xi said i may
tr | $20 MİLYON | yirmi milyon dolar
tr | 1,5 MİLYAR $ | bir virgül beş milyar dolar
tr | SAAT 20.45'TE | saat yirmi kırk beşte
tr | 4'E, 24'ÜNCÜ, 4'TE | dörde yirmi dördüncü dörtte
tr | 15 TL'YE, 3 TL'LİK | on beş liraya üç liralık
tr | BIDEN'IN IRAK KARARI, WASHINGTON | bidenın ırak kararı washington
tr | II. Dünya, 1.25 milyon | ikinci dünya bir virgül yirmi beş milyon
ru | $5 млн | пять миллионов долларов
ru | 1 млрд; 2 тыс. | один миллиард две тысячи
ru | 90-х | девяностых
ru | в 2023 г. | в две тысячи двадцать третьем году
ru | с 2020 г. к 2030 году | с две тысячи двадцатого года к две тысячи тридцатому году
ru | XXI век, в XX веке | двадцать первый век в двадцатом веке
ru | 7,5% | семь целых пять десятых процента
ru | 1,21 млн руб. | одна целая двадцать одна сотая миллиона рублей
es | 1 millón | un millón
es | 21 € | veintiún euros
es | $5 millones y 3 mil € | cinco millones de dólares y tres mil euros
es | 1.º, 2.ª, 3er | primero segunda tercer
es | Felipe VI, FELIPE VI, yo vi, siglo XXI | felipe sexto felipe sexto yo vi siglo veintiuno
es | 200 personas, a las 20.45 | doscientas personas a las veinte cuarenta y cinco
ro | 2 milioane | două milioane
ro | 20 €, 19 €, 20 de milioane $ | douăzeci de euro nouăsprezece euro douăzeci de milioane de dolari
ro | al 2-lea, a 3-a, al VIII-lea, a 2-a, a 4-a | al doilea a treia al optulea a doua a patra
ro | ora 20.45 | ora douăzeci patruzeci și cinci
ar | قال الرّئيسُ ٢٥٪ بـCNN | قال الرئيس خمسة وعشرون بالمائة بcnn
fa | كتاب‌هاي ۱۲ | کتاب های دوازده
he | צה"ל אָמַר | צהל אמר
hi | २५ लोग, ₹1,00,000 | पच्चीस लोग एक लाख रुपए
zh | 中国3人 | 中 国 三 人
sw | watu 25 | watu ishirini na tano
"""


@pytest.mark.parametrize("row", FORMS.strip().splitlines())
def test_a_written_form_is_said_as_speakers_say_it(row):
    code, written, spoken = row.split(" | ")
    assert " ".join(normaliser(load_language(code)).words(written)) == spoken


@pytest.mark.parametrize(
    ("code", "text", "count"),
    [
        ("en", "The U.S. President spoke on Nov. 5. He left.", 2),
        ("es", "EE. UU. Gana. Otra frase.", 2),
        ("hi", "वह आया। वह गया।", 2),
        ("ar", "هل جاء؟ نعم.", 2),
        ("zh", "他来了。她走了。", 2),
    ],
)
def test_a_sentence_goes_on_past_an_abbreviation(code, text, count):
    assert len(list(normaliser(load_language(code)).spoken([text]))) == count


@pytest.mark.parametrize("name", ["film.srt", "film.txt"])
def test_subtitles_as_text_give_only_what_is_said(tmp_path, name):
    (tmp_path / name).write_text(
        "1\n00:00:01,000 --> 00:00:03,000\nSPİKER: <i>Hava</i> bugün\n\n"
        "2\n00:00:03,500 --> 00:00:05,000\n(kapı çarpar) çok güzel.\n\n"
        "3\n00:00:06,000 --> 00:00:07,000\nAltyazı: www.example.org\n"
    )
    assert list(normaliser(load_language("tr")).sentences([tmp_path / name])) == [["hava", "bugün", "çok", "güzel"]]
