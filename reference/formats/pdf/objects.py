"""What the objects of a PDF say, above all of its images. Any of them may have the wrong type."""

from typing import TypeGuard

from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

_COMPONENTS = {
    **dict.fromkeys(["/DeviceGray", "/CalGray", "/Indexed", "/Separation"], 1),
    **dict.fromkeys(["/DeviceRGB", "/CalRGB", "/Lab"], 3),
    "/DeviceCMYK": 4,
}


def listed(value: Object | None) -> list[Object]:
    """An array's items. Where PDF expects an array, one item may also stand alone."""
    return [] if value is None else list(value.as_list()) if isinstance(value, Array) else [value]


def spelt(name: Object | None) -> str:
    """A name as the file spells it. `str` fails on one that is not UTF-8."""
    return name.unparse().decode() if isinstance(name, Name) else "/?"


def named(resources: Object | None, kind: str = "/XObject") -> Object:
    """The resources of one kind, by name: by default, the images and forms."""
    things = resources.get(kind) if isinstance(resources, Dictionary) else None
    return things if isinstance(things, Dictionary) else Dictionary()


def is_image(thing: Object | None) -> TypeGuard[Object]:
    """Whether an object of a PDF is an image."""
    return isinstance(thing, Stream) and thing.get("/Subtype") == Name.Image


def size_of(image: Object) -> tuple[int, int]:
    """An image's width and height in pixels."""
    return image.get_int("/Width", 0, coerce=True), image.get_int("/Height", 0, coerce=True)


def is_stencil(image: Object) -> bool:
    """Whether the image has no colours of its own, and only says where to paint."""
    return image.get_bool("/ImageMask", False)


def masks_of(image: Object) -> list[Object]:
    """The images that say which parts of this one show."""
    return [mask for key in ("/Mask", "/SMask") if isinstance(mask := image.get(key), Stream)]


def family(space: Object | None) -> str:
    """The kind of a colour space, such as /DeviceGray or /Indexed."""
    return next(map(spelt, listed(space)), "")


def components(space: Object | None) -> int:
    """The samples in a pixel of this colour space, or 0 if it is unknown."""
    parts = listed(space)
    if family(space) == "/ICCBased" and isinstance(parts[-1], Stream):
        return parts[-1].get_int("/N", 0)
    if family(space) == "/DeviceN" and len(parts) > 1:  # The names of its inks come second.
        return len(listed(parts[1]))
    return _COMPONENTS.get(family(space), 0)


def has_faults(pdf: Pdf) -> bool:
    """Whether qpdf has warned of anything in a PDF since this was last asked."""
    try:
        return bool(pdf.get_warnings())
    except UnicodeDecodeError:  # A warning may quote the faulty bytes.
        return True
