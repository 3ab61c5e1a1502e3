"""What a column's heading says that it holds."""

import re
import unicodedata
from functools import lru_cache

from jobs.errors import InputError

OPTIONAL_ROLES = ("id", "oneway", "reverse", "candidate", "existing")
ROLES = ("id", "x", "y", "lat", "lon", "from", "to", "distance", *OPTIONAL_ROLES[1:])

# Each role's patterns, best first, for a whole heading in lower case with a space between its words.
_ID = r"(?: ?(?:id|name|code|fid|oid|node|no|index|label|zone))?"
_UNIT = (
    r"(?: (?:in )?(?:m|km|mi|ft|s|sec|min|mins|h|meters|metres|kilometers|kilometres|miles|seconds|minutes))?"
)
_LENGTH = (
    "distance|dist|length|cost|time|travel ?time|duration|minutes|seconds|km|miles|(?:kilo)?met(?:ers|res)"
    "|weight"
)
_LATITUDE = "lat|latitude|latitud|latitudine|breite|breitengrad|intptlat"
_LONGITUDE = "lon|long|lng|longitude|longitud|longitudine|lange|laenge|langengrad|intptlong?"
_PLACE = (
    "village|town|city|place|location|site|station|depot|facility|client|customer|demand|node|point|zone|tract"
    "|district|area|zip|postcode|ort|gemeinde|commune|ville|origin|from"
)
_ENDS = {
    "pairs": (
        "origin|orig|client|customer|demand|input|in",
        "destination|dest|site|facility|depot|station|near",
    ),
    "either": ("from|source|src|start|von", "to|target|dst|end|nach"),
    "edges": ("u|i|tail|node ?1|node a", "v|j|head|node ?2|node b"),
}
_PATTERNS = {
    "id": (
        "id|geoid|identifier",
        "name|label|nom|nombre|nome|naam",
        rf"(?:{_PLACE})s?{_ID}",
        r"(?:.* )?(?:id|geoid ?\d*|code|fips)",
        r".*\bname\b.*",
        "fid|oid|objectid|index|no|nr|number",
    ),
    "x": ("x", r"x ?(?:coord\w*)|(?:.* )?(?:x|easting|rechtswert)(?: .*)?"),
    "y": ("y", r"y ?(?:coord\w*)|(?:.* )?(?:y|northing|hochwert)(?: .*)?"),
    "lat": (_LATITUDE, rf"(?:.* )?(?:{_LATITUDE})(?: .*)?"),
    "lon": (_LONGITUDE, rf"(?:.* )?(?:{_LONGITUDE})(?: .*)?"),
    **{
        role: tuple(f"(?:{ends[side]}){suffix}" for suffix in (" ?id", _ID) for ends in _ENDS.values())
        for side, role in enumerate(("from", "to"))
    },
    "oneway": (r"(?:is )?(?:one ?way|einbahn\w*|sens unique|senso unico|sentido unico|eenrichting\w*)",),
    "reverse": (r"(?:.* )?(?:reverse|rev|backward)(?: .*)?|rcost",),
    "candidate": (
        r"(?:.* )?(?:[ck]andida\w*|kandyda\w*|eligible|potential)(?: .*)?",
        "(?:is )?(?:site|facility)",
    ),
    "existing": (r"(?:.* )?(?:exist\w*|esistente|bestehend\w*|bestand|bestaand\w*|fixed)(?: .*)?",),
    "distance": (
        rf"(?:total )?(?!weight)(?:{_LENGTH}){_UNIT}",
        rf"(?!shape|.*reverse)(?:.* )?(?:{_LENGTH}|traveltime|entfernung|distanz|distancia)(?: .*)?"
        "|d|w|value",
    ),
}
_QUANTITY = r".*\b(?:pop|population|weight|demand|count|people|households|inhabitants|size|z|elevation)\b.*"


@lru_cache(maxsize=4096)
def _words(heading: str) -> str:
    """`OriginID`, `origin_id` and `Origin ID (text)` all become `origin id`."""
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=.)[(\[].*", "", plain))
    return " ".join(re.findall("[a-z0-9]+", spaced.lower()))


def columns_for(role: str, headings: list[str], exact: bool = False) -> list[int]:
    """The columns whose headings fit a role best."""
    worded = [(at, _words(heading)) for at, heading in enumerate(headings) if heading.strip("0123456789.,")]
    for pattern in map(re.compile, _PATTERNS[role][: 1 if exact else None]):
        if found := [at for at, words in worded if pattern.fullmatch(words)]:
            return found
    return []


def kind_of_link(from_heading: str) -> str:
    """Whether the heading is that of an origin-destination table ("pairs"), of "edges", or of "either"."""
    words = _words(from_heading)
    return next(
        (kind for kind, ends in _ENDS.items() if re.fullmatch(f"(?:{ends[0]}){_ID}", words)), "either"
    )


def is_quantity(heading: str) -> bool:
    return bool(re.fullmatch(_QUANTITY, _words(heading)))


def is_weight(heading: str) -> bool:
    return is_quantity(heading) and not re.search(r"\b(?:z|elevation)\b", _words(heading))


def parse_columns(option: str | None) -> dict[str, str]:
    """The `columns` option, such as `id=Name,x=East,y=3`, as a heading or a number for each role."""
    synonyms = {
        "latitude": "lat",
        "longitude": "lon",
        "origin": "from",
        "destination": "to",
        "length": "distance",
    }
    chosen = {}
    for entry in re.split(r",(?=\s*\w+\s*=)", option) if option else []:
        role, _, column = (part.strip() for part in entry.partition("="))
        role = synonyms.get(role.lower(), role.lower())
        if role not in ROLES or not column or role in chosen:
            raise InputError(
                f"columns: {entry!r} is not ROLE=COLUMN with a new role out of {', '.join(ROLES)}"
            )
        chosen[role] = unicodedata.normalize("NFC", column)
    return chosen
