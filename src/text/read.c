#include "text/read.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/unicode.h"

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } encoding;

typedef struct {
    const unsigned char *at, *end;
    encoding encoding;
} source;

/* Stands for broken UTF-16; it is refused as a control character. */
enum { NO_CHARACTER = 0xFFFF };

/* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
static encoding detect(const unsigned char *bytes, size_t count)
{
    if (count < 2) {
        return UTF8;
    }
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
        return UTF16_LITTLE;
    }
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0)) {
        return UTF16_BIG;
    }
    return UTF8;
}

static unsigned next_utf16_unit(source *in)
{
    if (in->end - in->at < 2) {
        in->at = in->end;
        return NO_CHARACTER;
    }
    const unsigned first = *in->at++;
    const unsigned second = *in->at++;
    return in->encoding == UTF16_BIG ? first << 8U | second : second << 8U | first;
}

static unsigned next_utf16(source *in)
{
    const unsigned high = next_utf16_unit(in);
    if (high < 0xD800 || high >= 0xE000) {
        return high;
    }
    const unsigned low = next_utf16_unit(in);
    if (high >= 0xDC00 || low < 0xDC00 || low >= 0xE000) {
        return NO_CHARACTER;
    }
    return 0x10000 + ((high - 0xD800) << 10U) + (low - 0xDC00);
}

/* A byte that is not UTF-8 is taken as Windows-1252. Another code page can only garble comments
 * and names of files, since all keys and numbers are ASCII. */
static unsigned next_utf8(source *in)
{
    static const uint16_t windows[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    unsigned code = *in->at;
    const size_t size = dyh_utf8_decode((const char *)in->at, (size_t)(in->end - in->at), &code);
    in->at += size > 0 ? size : 1;
    return size == 0 && code >= 0x80 && code < 0xA0 ? windows[code - 0x80] : code;
}

static bool is_plain_ascii(const char *bytes, size_t count)
{
    /* Blocks of a fixed size with no branch inside, which compilers vectorise. */
    enum { BLOCK = 256 };
    unsigned char odd = 0;
    for (size_t start = 0; start < count && odd == 0; start += BLOCK) {
        unsigned char block[BLOCK];
        if (count - start < BLOCK) {
            memset(block, ' ', BLOCK);
            memcpy(block, bytes + start, count - start);
        } else {
            memcpy(block, bytes + start, BLOCK);
        }
        for (size_t k = 0; k < BLOCK; k++) {
            const unsigned char printable = (unsigned char)(block[k] - ' ') < 0x7F - ' ';
            const unsigned char spacing = (unsigned char)(block[k] - '\t') < 2;
            odd |= (unsigned char)((printable | spacing) ^ 1U);
        }
    }
    return odd == 0;
}

static dyhel_status not_text(const char *name, const char *bytes, size_t count, int line,
                             unsigned code, dyhel_error *error)
{
    if (count >= 2 && (memcmp(bytes, "\x1f\x8b", 2) == 0 || memcmp(bytes, "PK", 2) == 0)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s: this is a compressed file or an office document, not plain text",
                        name);
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "%s:%d: found the control character U+%04X; this is not plain text in UTF-8, "
                    "UTF-16 or a Windows code page",
                    name, line, code);
}

dyhel_status dyh_text_decode(const char *name, const char *bytes, size_t count, char **text,
                             size_t *length, dyhel_error *error)
{
    enum { DOS_END_OF_FILE = 0x1A };
    const unsigned char *start = (const unsigned char *)bytes;
    source in = {start, start + count, detect(start, count)};
    dyh_buffer out = {0};
    *text = NULL;
    for (unsigned previous = 0; in.at < in.end;) {
        const unsigned code = in.encoding == UTF8 ? next_utf8(&in) : next_utf16(&in);
        const unsigned plain = code == '\r' ? '\n' : dyh_plain_character(code);
        const bool dropped = (code == '\n' && previous == '\r') || (plain == 0 && code != 0) ||
                             (code == DOS_END_OF_FILE && in.at == in.end);
        previous = code;
        if (dropped) {
            continue;
        }
        if (dyh_is_control(plain) && plain != '\n' && plain != '\t') {
            const char *decoded = dyh_buffer_text(&out);
            const int line = dyh_text_line(decoded, decoded + out.length);
            dyh_buffer_clear(&out);
            return not_text(name, bytes, count, line, plain, error);
        }
        dyh_buffer_character(&out, plain);
    }
    if (length != NULL) {
        *length = out.length;
    }
    return dyh_buffer_finish(&out, text, error);
}

int dyh_text_line(const char *text, const char *at)
{
    int line = 1;
    for (; text < at; text++) {
        line += *text == '\n';
    }
    return line;
}

dyhel_status dyh_file_failure(const char *action, const char *path, int cause, dyhel_error *error)
{
    char reason[128] = "unknown error";
    (void)strerror_r(cause, reason, sizeof reason);
    return DYH_FAIL(error, DYHEL_IO_ERROR, "cannot %s %s: %s", action, path, reason);
}

/* Reads to the end, since a pipe has no size. Returns 0 or an errno. `bytes` is the caller's to
 * free either way, and has room for a terminator. */
static int read_all(int file, size_t limit, char **bytes, size_t *count)
{
    struct stat facts;
    if (fstat(file, &facts) != 0) {
        return errno;
    }
    if ((uintmax_t)facts.st_size > limit) {
        return EFBIG;
    }
    for (size_t capacity = 0; *count <= limit;) {
        if (*count == capacity) {
            capacity = capacity == 0 ? (size_t)facts.st_size + 4096 : 2 * capacity;
            char *grown = realloc(*bytes, capacity);
            if (grown == NULL) {
                return ENOMEM;
            }
            *bytes = grown;
        }
        const ssize_t got = read(file, *bytes + *count, capacity - *count);
        if (got == 0) {
            return 0;
        }
        if (got < 0 && errno != EINTR) {
            return errno;
        }
        *count += got > 0 ? (size_t)got : 0;
    }
    return EFBIG;
}

dyhel_status dyh_text_read(const char *path, size_t limit, char **text, size_t *length,
                           dyhel_error *error)
{
    *text = NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return dyh_file_failure("read", path, errno, error);
    }
    char *bytes = NULL;
    size_t count = 0;
    const int cause = read_all(file, limit, &bytes, &count);
    (void)close(file);
    dyhel_status status = DYHEL_OK;
    if (cause == EFBIG) {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the file is larger than the limit of %zu MB",
                          path, limit / DYH_MEGABYTES(1));
    } else if (cause != 0 || bytes == NULL) {
        status = dyh_file_failure("read", path, cause, error);
    } else if (!is_plain_ascii(bytes, count)) {
        status = dyh_text_decode(path, bytes, count, text, length, error);
    } else {
        bytes[count] = '\0';
        *text = bytes;
        if (length != NULL) {
            *length = count;
        }
        return DYHEL_OK;
    }
    free(bytes);
    return status;
}
