/* Strings of bytes, and the files that hold them. Numbers are big-endian. */
#include "inkspec.h"

void put_byte(Bytes *bytes, int byte) {
    bytes->data = make_room(bytes->data, bytes->size, 1);
    bytes->data[bytes->size++] = (uint8_t)byte;
}

void put_number(Bytes *bytes, uint64_t value, int size) {
    while (size-- > 0) put_byte(bytes, value >> 8 * size & 0xFF);
}

Reader reader_of(Bytes bytes) {
    static const uint8_t nothing[1];
    return bytes.size ? (Reader){bytes.data, bytes.data + bytes.size} : (Reader){nothing, nothing};
}

size_t bytes_left(Reader reader) { return (size_t)(reader.end - reader.at); }

/* A byte that is still to be read, or EOF. */
int peek(Reader reader, size_t ahead) {
    return ahead < bytes_left(reader) ? reader.at[ahead] : EOF;
}

Reader take(Reader *reader, size_t size) {
    if (size > bytes_left(*reader)) refuse("the file ends early");
    reader->at += size;
    return (Reader){reader->at - size, reader->at};
}

uint32_t take_number(Reader *reader, int size) {
    uint32_t value = 0;
    for (Reader part = take(reader, size); part.at < part.end;) value = value << 8 | *part.at++;
    return value;
}

Bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) refuse("an input cannot be opened");
    Bytes bytes = {0};
    for (int c; (c = getc(file)) != EOF;) put_byte(&bytes, c);
    if (ferror(file)) refuse("an input cannot be read");
    fclose(file);
    return bytes;
}

FILE *start_writing(const char *path) {
    FILE *file = *path ? fopen(path, "wb") : tmpfile(); /* a trace needs no output */
    if (!file) refuse("the output cannot be opened");
    return file;
}

void finish_writing(FILE *file) {
    if (ferror(file) || fclose(file) != 0) stop(EXIT_FAILURE, "the output is incomplete");
}

void write_file(const char *path, Bytes bytes) {
    FILE *file = start_writing(path);
    if (bytes.size > 0) fwrite(bytes.data, 1, bytes.size, file);
    finish_writing(file);
}
