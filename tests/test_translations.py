import gettext
import io
import runpy
from string import Formatter

from gasdesk.base.words import Plural, speaking
from tests.support import ROOT

TOOL = runpy.run_path(str(ROOT / "packaging" / "translations.py"))


def forms(text):
    return text if isinstance(text, tuple) else (text,)


def figures(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


def test_every_message_has_its_polish_with_the_same_figures():
    polish = {message.id: message.string for message in TOOL["read_catalogue"]() if message.id}
    assert set(polish) == set(TOOL["used_messages"]()), "run packaging/translations.py"
    for english, translated in polish.items():
        for form in forms(translated):
            assert form, english
            assert figures(form) == figures(forms(english)[0]), english


def test_the_compiled_catalogue_is_current():
    def entries(data):

        return {key: text for key, text in gettext.GNUTranslations(io.BytesIO(data))._catalog.items() if key}

    assert entries(TOOL["MO_FILE"].read_bytes()) == entries(TOOL["compiled"](TOOL["read_catalogue"]()))


def test_polish_has_three_plural_forms():
    with speaking("pl"):
        texts = [str(Plural("{n} reading a year", "{n} readings a year", n=n)) for n in (1, 2, 12)]
    assert texts == ["1 odczyt w roku", "2 odczyty w roku", "12 odczytów w roku"]
