"""The headings of a gauge's sixteen sizes. Each names a size, an axle and a side, in any order and either language."""

import re

from pipelines.intake.kinds import WHEEL_PLACES
from pipelines.intake.spelling import plain

_SIZES = {"flange": r"греб\w*|тг|flanges?", "rim": r"обод\w*|то|rims?"}
_SIDES = {"left": r"л|лев\w*|слева|l|left", "right": r"п|пр|прав\w*|справа|r|right"}
_ORDINALS = {"перв": "1", "втор": "2", "трет": "3", "четв": "4"}
# A gauge also measures these, and they are no thickness.
_OTHER_MEASURE = r"высот|ширин|разн|подрез|накат|крутизн|износ|прокат|норм|предел|height|width|diff|wear|limit"


def wheel_field(heading: str) -> str | None:
    """The field that such a heading names: "Гребень 2Л", "Толщина обода, ось 3, правое" or "axl2_l_w_flange"."""
    text = plain(heading)
    words = re.findall(r"\d+|[^\W\d]+", text)
    sizes, sides = (
        [name for name, pattern in names.items() if any(re.fullmatch(pattern, word) for word in words)]
        for names in (_SIZES, _SIDES)
    )
    numbers = [
        word if word.isdigit() else _ORDINALS[word[:4]] for word in words if word.isdigit() or word[:4] in _ORDINALS
    ]
    if len(sizes) != 1 or len(sides) != 1 or re.search(_OTHER_MEASURE, text):
        return None
    if len(numbers) == 2 and (bogie := re.search(r"(?:тележк\w*|bogie) ?([12])|([12]) (?:я )?тележк", text)):
        numbers.remove(number := bogie[1] or bogie[2])
        numbers = [str(2 * int(number) - 2 + int(numbers[0]))] if numbers[0] in ("1", "2") else numbers
    place = f"{numbers[0]}_{sides[0]}" if len(numbers) == 1 else None
    return f"{sizes[0]}_{place}" if place in WHEEL_PLACES else None
