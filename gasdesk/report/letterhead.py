"""A supplier's own name, address and logo, for the top of its printouts."""

from io import BytesIO
from typing import NamedTuple

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg

LOGO_PIXELS = (480, 200)
MOST_PIXELS = 40_000_000


class Letterhead(NamedTuple):
    name: str = ""
    address: str = ""
    logo: bytes = b""


def as_logo(data: bytes, name: str) -> bytes:
    """A picture as a JPEG no larger than it prints, which goes into each PDF without being packed again."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(data), formats=["PNG", "JPEG", "GIF", "BMP", "WEBP"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise ValueError(name)
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal(
            "logo", Msg("{path} is not a picture that can be used. Choose a PNG or JPEG.", path=name)
        ) from None
    picture.thumbnail(LOGO_PIXELS)
    paper, packed = Image.new("RGB", picture.size, "white"), BytesIO()
    paper.paste(picture, mask=picture)
    paper.save(packed, "JPEG", quality=95, subsampling=0)
    return packed.getvalue()
