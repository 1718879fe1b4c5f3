-- Two names of a maker, a foundry or a depot are the same if their keys are equal. The key has only letters and digits,
-- in lower case, with each Latin look-alike as its Cyrillic twin. Its numbers stay apart, so that 1/2 is not 12, and
-- lose their leading zeros, as they do in Excel.
create or replace macro name_key(written) as
array_to_string(
    list_transform(
        regexp_extract_all(translate(lower(nfc_normalize(written)), 'abcehikmoptxyёë', 'авсенікмортхуее'), '\pL|\d+'),
        lambda piece: ltrim(piece, '0')
    ),
    ' '
);
