"""Turns picture files, SVG drawings and PDF pages into pixels, and pixels into a data: address."""

from __future__ import annotations

import base64
import io
import warnings

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError
from PIL.PngImagePlugin import PngInfo

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.format.floor_plan import MOST_IMAGE_BYTES
from agvsim.scenarios.limits import MOST_PIXELS

LONGEST_SIDE = 4096  # pixels of a floor plan, which every browser can draw
_FORMATS = "PNG", "JPEG", "GIF", "WEBP", "BMP", "PPM", "TIFF"
_ONLY_OBSTACLES = "agvsim-obstacles"
_PAPER_WIDTH = "agvsim-paper-width"


def open_picture(content: bytes, name: str) -> Image.Image:
    """The picture, upright and with 8 bits a channel. Its size is checked before it is unpacked."""
    too_large = f"over {MOST_PIXELS // 10**6} million pixels, the limit. Save it smaller."
    try:
        with warnings.catch_warnings(action="ignore"):
            picture: Image.Image = Image.open(io.BytesIO(content), formats=_FORMATS)
            if picture.width * picture.height > MOST_PIXELS:
                raise InputError(f"{name}: {picture.width:,} by {picture.height:,} is {too_large}")
            picture.load()
            ImageOps.exif_transpose(picture, in_place=True)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"{name}: has {too_large}") from None
    except UnidentifiedImageError:
        raise InputError(
            f"{name}: is not a drawing that agvsim reads. Give a PNG, JPEG, SVG, PDF or DXF file, "
            "or a ROS map's YAML file with its image."
        ) from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise InputError(f"{name}: the picture is damaged or cut short. Save it again.") from None
    if picture.mode.startswith("I"):  # Pillow would clip 16 bits, not scale them
        return Image.fromarray((np.asarray(picture) >> 8).clip(0, 255).astype(np.uint8))
    return picture


def on_white(picture: Image.Image) -> Image.Image:
    """Grey or RGB, with white where it was transparent."""
    if not picture.has_transparency_data:
        return picture.convert("L" if picture.mode in ("1", "L") else "RGB")
    coloured, paper = picture.convert("RGBA"), Image.new("RGB", picture.size, "white")
    paper.paste(coloured, mask=coloured)
    return paper


def pdf_page(content: bytes, name: str, number: int) -> tuple[Image.Image, int]:
    """One page, counted from 1, and the number of pages."""
    import pypdfium2 as pdfium

    try:
        with pdfium.PdfDocument(content) as document:
            if not 1 <= number <= len(document):
                pages = counted(len(document), "page")
                raise InputError(f"{name}: has {pages}, so there is no page {number}. Choose one.")
            page = document[number - 1]
            bitmap = page.render(scale=(LONGEST_SIDE - 0.5) / max(page.get_size()))
            picture = bitmap.to_pil().convert("RGB")
            picture.info[_PAPER_WIDTH] = page.get_width() / 72 * 0.0254
            return picture, len(document)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            cause = "is encrypted. Open it with its password, and print it to a new PDF file."
        else:
            cause = "is a damaged PDF file. Export it again, or save the page as a PNG picture."
        raise InputError(f"{name}: {cause}") from None


def paper_width(picture: Image.Image) -> float:
    """The metres across a PDF page as it is printed, and 0 for another picture."""
    width = picture.info.get(_PAPER_WIDTH)
    return width if isinstance(width, float) else 0.0


def fitted(picture: Image.Image, *, only_obstacles: bool = False) -> Image.Image:
    """No larger than a floor plan may be. With `only_obstacles`, no thin wall fades."""
    factor = -(-max(picture.size) // LONGEST_SIDE)
    if factor == 1:
        return picture
    width, height = (max(1, round(side / factor)) for side in picture.size)
    if not only_obstacles:
        return picture.resize((width, height), Image.Resampling.BOX)
    darkest = np.asarray(picture.convert("L"))
    for axis, size in enumerate((height, width)):
        darkest = np.minimum.reduceat(darkest, np.arange(size) * darkest.shape[axis] // size, axis)
    return Image.fromarray(darkest)


def address_of(picture: Image.Image, *, only_obstacles: bool = False) -> str:
    """`only_obstacles` records in the file that nothing dark in it is lettering or a door."""
    notes, saved, kind = PngInfo(), io.BytesIO(), "png"
    if only_obstacles:
        notes.add_text(_ONLY_OBSTACLES, "1")
    picture.save(saved, "PNG", pnginfo=notes, compress_level=3)
    if saved.tell() > MOST_IMAGE_BYTES // 5 and not only_obstacles:  # a scan or a photograph
        saved, kind = io.BytesIO(), "jpeg"
        picture.save(saved, "JPEG", quality=85)
    return f"data:image/{kind};base64,{base64.b64encode(saved.getvalue()).decode()}"


def shows_only_obstacles(picture: Image.Image) -> bool:
    return _ONLY_OBSTACLES in picture.info
