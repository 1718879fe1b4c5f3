import ast
import datetime as dt
import re
import string
from pathlib import Path

import pytest

from pipelines.messages import LANGUAGES, Message, format_value, from_json, to_json, topic, topic_files, without_flags

TOPICS = sorted(topic_files())
ENTRIES = {f"{name}.{key}": texts for name in TOPICS for key, texts in topic(name).items()}
SOURCES = [path for folder in ("pipelines", "dashboard") for path in (Path(__file__).parents[1] / folder).rglob("*.py")]
KEY = re.compile(rf"({'|'.join(TOPICS)})\.[a-z0-9_.]+")


def placeholders(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_every_message_has_both_languages_and_the_same_values():
    for key, (english, russian) in ENTRIES.items():
        assert english.strip(), key
        assert placeholders(english) - {"field", "en"} == placeholders(russian) - {"field", "ru"}, key
        has_words = re.search(r"[a-z]{4}", re.sub(r"\{.*?\}|\(gamma\)", "", english))
        assert not has_words or re.search("[а-яА-Я]", russian), key


def test_every_key_in_the_code_is_in_the_catalogue():
    constants = (
        node.value
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant)
    )
    keys = {text for text in constants if isinstance(text, str) and KEY.fullmatch(text)}
    # File names and the scenario's own fields have the same shape.
    unknown = {
        key
        for key in keys
        if not any(entry.startswith(key) for entry in ENTRIES)
        and not re.search(r"\.(csv|toml|xlsx|docx)$|^plan\.(structure|candidates|intervals_worked)", key)
    }
    assert not unknown


@pytest.mark.parametrize(
    ("years", "english", "russian"),
    [
        (1, "1 year", "1 год"),
        (2, "2 years", "2 года"),
        (5, "5 years", "5 лет"),
        (21, "21 years", "21 год"),
        (2.5, "2.5 years", "2,5 года"),
    ],
)
def test_nouns_agree_with_numbers(years, english, russian):
    texts = [Message("common.years", value=years).text(language).replace("\u00a0", " ") for language in LANGUAGES]
    assert texts == [english, russian]


def test_numbers_and_dates_follow_the_language():
    assert [format_value(227383.5, language, "1") for language in LANGUAGES] == ["227,383.5", "227\u00a0383,5"]
    assert [format_value(dt.date(2016, 6, 10), language) for language in LANGUAGES] == ["2016-06-10", "10.06.2016"]


def test_a_share_just_under_one_is_not_shown_as_all():
    assert format_value(0.9999, "en", "%") == "99.99\u00a0%"


def test_braces_in_users_text_stay_text():
    assert Message("common.quoted", text="{{7*7}} {text}").text("en") == "“{{7*7}} {text}”"


def test_a_stored_message_comes_back():
    message = Message("common.both", one=[Message("common.yes"), 2], other=dt.date(2020, 1, 2))
    assert from_json(to_json(message)) == message


def test_only_the_terminal_is_told_of_flags():
    """The store's own faults are for the administrator, who has a command line."""
    with_flags = [key for key, texts in ENTRIES.items() if re.search(r"--[a-z]|`", " ".join(texts))]
    assert [key for key in with_flags if not key.startswith(("flags.", "store."))] == []
    assert [key for key in topic("flags") if key not in ENTRIES] == []
    inner = Message("intake.vague_mileage", file="a.csv", line=1, heading="distance")
    message = Message("intake.or_whole_file", cause=inner)
    assert "--column" in message.text("ru")
    assert "--" not in without_flags(message).text("ru")


def test_forms_written_in_the_message():
    assert format_value(1, "en", "wagon has|wagons have") == "1\u00a0wagon has"
    assert format_value(22, "ru", "вагон|вагона|вагонов") == "22\u00a0вагона"
    assert [format_value(count, "ru", "=стоит|стоят|стоят") for count in (21, 5)] == ["стоит", "стоят"]
