/* Images (1.1 to 1.4). */
#include "inkspec.h"

/* 1.1 */
void check_size(int64_t width, int64_t height) {
    if (width < 1 || height < 1) refuse("the image is empty");
    if (width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS)
        refuse("the image is too large");
}

/* A page of paper. */
Image new_image(int64_t width, int64_t height) {
    check_size(width, height);
    Image image = {(int)width, (int)height, allocate(width * height, 1)};
    memset(image.grey, PAPER, area(image));
    return image;
}

Image copy_image(Image image) {
    Image copy = new_image(image.width, image.height);
    memcpy(copy.grey, image.grey, area(image));
    return copy;
}

/* 1.4: the pixels decide, not the file's depth. */
bool is_bilevel(Image image) {
    for (int i = 0; i < area(image); i++)
        if (image.grey[i] != INK && image.grey[i] != PAPER) return false;
    return true;
}

void check_same_size(Image a, Image b) {
    if (a.width != b.width || a.height != b.height) refuse("the images differ in size");
}

/* The image from row `top` down, so that above it is paper. The pixels are shared, not copied. */
Image rows_from(Image image, int top) {
    return (Image){image.width, image.height - top, pixel(image, 0, top)};
}

/* 9.4 and 15.3: above row 0 is paper. */
bool equals_row_above(Image image, int y) {
    for (int x = 0; x < image.width; x++)
        if (ink_at(image, x, y) != ink_at(image, x, y - 1)) return false;
    return true;
}

void repeat_row_above(Image image, int y) {
    for (int x = 0; x < image.width; x++) *pixel(image, x, y) = grey_of(ink_at(image, x, y - 1));
}
