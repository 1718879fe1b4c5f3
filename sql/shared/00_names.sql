-- In lower case, with each Latin look-alike as its Cyrillic twin.
create or replace macro folded(written) as
translate(lower(nfc_normalize(written)), 'abcehikmoptxyёë', 'авсенікмортхуее');

create or replace macro legal_forms() as
folded(
    'оао|зао|пао|нао|ао|чао|прат|пат|ооо|тоо|фгуп|гуп|llc|ltd|[opc]?jsc'
    || '|((открытое|закрытое|публичное) )?акционерное общество|общество с ограниченной ответственностью'
);

-- What people write for a name that they do not know, without its spaces and punctuation.
create or replace macro placeholders() as
folded(
    'не(указан|известен|известн|определен|установлен|задан|заполнен)[аоы]?|нет(данных|сведений|информации|вбазе)?'
    || '|нд|ну|бн|отсутствует|unknown|notknown|notspecified|nodata|none|null|na'
);

-- A name's letters and numbers. The numbers stay apart, so that 1/2 is not 12, and lose their leading zeros, as they do
-- in Excel. A legal form is no part of a name.
create or replace macro name_letters(written) as
array_to_string(
    list_transform(
        regexp_extract_all(
            regexp_replace(folded(written), '(^|\PL)(' || legal_forms() || ')(\PL|$)', ' ', 'g'), '\pL|\d+'
        ),
        lambda piece: ltrim(piece, '0')
    ),
    ' '
);

-- Two names of a maker, a model, a foundry or a depot are the same if their keys are equal. A placeholder has no key.
create or replace macro name_key(written) as
list_filter(
    [name_letters(written)], lambda name: not regexp_full_match(replace(name, ' ', ''), '(' || placeholders() || ')?')
)[1];

-- A filter takes in more: a model whose first hyphen was lost, or a name with the digit 3 for the letter that looks
-- like it. Otherwise a verdict could leave out the very wagons that failed.
create or replace macro filter_key(written) as
translate(regexp_replace(name_key(written), '^(\d+) (\d)', '\1\2'), '3', 'з');
