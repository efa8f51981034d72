"""Tells the obstacles on a picture from its paper, tints, lettering and specks."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage, sparse
from scipy.spatial import KDTree

from agvsim.scenarios.readers.drawings.floor import EIGHT_NEIGHBOURS, Mask

_SPECK = 0.08  # metres
_TALLEST_LETTER = 1.2  # metres on the floor
_TINT = 0.82  # of the paper's brightness: a darker grey is an obstacle, and a lighter one floor
_FAINT = 45  # levels by which a thin line must be darker than what is on both sides of it


def ink_of(picture: Image.Image) -> Mask:
    """Lines, and dark or grey areas. Areas in a light colour are floor. Row 0 is the top."""
    light = np.asarray(picture.convert("L"))
    if np.median(light[::4, ::4]) < 70 and np.mean(light[::4, ::4] > 180) < 0.15:
        # Thin light lines on a dark screen.
        light = np.asarray(picture.convert("RGB")).max(axis=2)
        return np.asarray(light > np.median(light[::4, ::4]) + _FAINT)
    paper = np.percentile(light[::4, ::4], 95)
    ink = light < _TINT * paper
    if picture.mode == "RGB":
        red, green, blue = (np.asarray(it) for it in picture.split())
        colour = np.maximum(np.maximum(red, green), blue) - np.minimum(np.minimum(red, green), blue)
        ink &= (colour < 25) | (light < 0.65 * paper)
        light = np.minimum(np.minimum(red, green), blue)  # so that a yellow line counts
    return np.asarray(ink | (ndimage.black_tophat(light, size=(5, 5)) > _FAINT))


def without_lettering(ink: Mask, pixel: float) -> tuple[Mask, int]:
    """The ink without specks and words that stand free, and the number of those words."""
    marks, _ = ndimage.label(ink, EIGHT_NEIGHBOURS)
    found = ndimage.find_objects(marks)
    boxes = np.array([(r.start, r.stop, c.start, c.stop) for r, c in found]).reshape(-1, 2, 2)
    sizes = boxes[:, :, 1] - boxes[:, :, 0]
    filled = np.bincount(marks[ink], minlength=len(boxes) + 1)[1:] / sizes.prod(axis=1)
    small = np.flatnonzero((sizes.max(axis=1) * pixel < _TALLEST_LETTER) & (sizes.max(axis=1) > 3))
    words = [
        small[it]
        for boxes_as_read in (boxes[small], boxes[small, ::-1])  # across, then upright
        for it in _words(boxes_as_read, filled[small])
    ]
    dropped = _specks(boxes, sizes, pixel)
    for word in words:
        dropped[word] = True
        low, high = boxes[word, :, 0].min(axis=0), boxes[word, :, 1].max(axis=0)
        reach = sizes[word].max()  # dots, dashes and short words beside it
        beside = (boxes[:, :, 0] >= low - reach).all(axis=1) & (boxes[:, :, 1] <= high + reach).all(
            axis=1
        )
        dropped |= beside & (sizes.max(axis=1) <= reach)
    return ink & ~np.append(False, dropped)[marks], len(words)


def _specks(boxes: NDArray[np.intp], sizes: NDArray[np.intp], pixel: float) -> Mask:
    """Tiny marks that stand alone or in pairs. More of them make a dotted line."""
    centres = boxes.mean(axis=2) * pixel
    specks: Mask = sizes.max(axis=1) * pixel < _SPECK
    if specks.any():
        specks[specks] = (
            KDTree(centres).query_ball_point(centres[specks], 0.3, return_length=True) < 3
        )
    return specks


def _words(boxes: NDArray[np.intp], filled: NDArray[np.float64]) -> list[NDArray[np.intp]]:
    """Rows of three or more close marks that are of one height, yet unlike, as chairs are not."""
    if len(boxes) < 3:
        return []
    (top, bottom), (left, right) = boxes[:, 0].T, boxes[:, 1].T
    height, width = bottom - top, right - left
    centres = boxes.mean(axis=2)
    nearest = np.asarray(KDTree(centres).query(centres, min(7, len(boxes)))[1])[:, 1:]
    a, b = np.arange(len(boxes)).repeat(nearest.shape[1]), nearest.ravel()
    taller, shorter = np.maximum(height[a], height[b]), np.minimum(height[a], height[b])
    overlap = np.minimum(bottom[a], bottom[b]) - np.maximum(top[a], top[b])
    space = np.maximum(left[a], left[b]) - np.minimum(right[a], right[b])
    is_next = (shorter > 0.6 * taller) & (overlap > 0.7 * shorter) & (abs(space) < 0.6 * taller)
    a, b = a[is_next].astype(np.int32), b[is_next].astype(np.int32)
    links = sparse.coo_array((np.ones(len(a)), (a, b)), shape=(len(boxes), len(boxes)))
    _, rows = sparse.csgraph.connected_components(links, directed=False)
    words = []
    for row in np.flatnonzero(np.bincount(rows) >= 3):
        word = np.flatnonzero(rows == row)
        is_narrow = np.median(width[word] / height[word]) < 1.0
        is_varied = np.std(filled[word]) > 0.03 or np.std(width[word]) > 0.12 * width[word].mean()
        if is_narrow and is_varied and np.median(filled[word]) < 0.8 and height[word].max() > 5:
            words.append(word)
    return words
