/* After RFC 3986 (URIs), RFC 2397 (data URIs) and RFC 4648 (base 64). */
#include "assets/uri.h"

static bool is_letter(char character) {
    return mf_lower(character) >= 'a' && mf_lower(character) <= 'z';
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

int64_t mf_parse_hex(const char *digits, size_t count) {
    int64_t value = 0;
    for (size_t i = 0; i < count; i++) {
        char digit = mf_lower(digits[i]);
        if (!is_digit(digit) && (digit < 'a' || digit > 'f'))
            return -1;
        value = 16 * value + (is_digit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    return value;
}

bool mf_uri_has_scheme(const char *uri) {
    size_t length = 0;
    while (is_letter(uri[length]) || is_digit(uri[length]))
        length++;
    return length > 1 && uri[length] == ':';
}

mf_span mf_uri_decode(mf_task *task, mf_arena *arena, const char *uri) {
    char *decoded = MF_NEW(task, arena, char, strlen(uri) + 1);
    size_t count = 0;
    while (*uri) {
        mf_poll_every(task, count);
        int64_t byte = *uri == '%' ? mf_parse_hex(uri + 1, 2) : -1;
        decoded[count++] = (char)(byte < 0 ? *uri : byte);
        uri += byte < 0 ? 1 : 3;
    }
    decoded[count] = '\0';
    return (mf_span){decoded, count};
}

/* In the standard alphabet or the one for URLs; else -1. */
static int base64_digit(char character) {
    if (is_letter(character))
        return character >= 'a' ? character - 'a' + 26 : character - 'A';
    if (is_digit(character))
        return character - '0' + 52;
    if (character == '+' || character == '-')
        return 62;
    return character == '/' || character == '_' ? 63 : -1;
}

/* In place: the bytes are fewer than their digits. */
static bool decode_base64(mf_task *task, mf_span *content) {
    uint8_t *bytes = (uint8_t *)content->at;
    size_t count = 0;
    uint32_t bits = 0, held = 0;
    for (size_t i = 0; i < content->count; i++) {
        mf_poll_every(task, i);
        int digit = base64_digit(content->at[i]);
        if (digit < 0 && !strchr("= \t\r\n", content->at[i]))
            return false;
        if (digit < 0)
            continue;
        bits = bits << 6 | (uint32_t)digit;
        held += 6;
        if (held >= 8) {
            held -= 8;
            bytes[count++] = (uint8_t)(bits >> held);
        }
    }
    content->count = count;
    return true;
}

bool mf_uri_data(mf_task *task, mf_arena *arena, const char *uri, mf_span *content) {
    const size_t mark = sizeof ";base64" - 1;
    const char *comma = strchr(uri, ',');
    if (!comma)
        return false;
    *content = mf_uri_decode(task, arena, comma + 1);
    bool base64 =
        (size_t)(comma - uri) >= mark && mf_span_is((mf_span){comma - mark, mark}, ";base64");
    return !base64 || decode_base64(task, content);
}

void mf_put_uri(mf_sink *sink, const char *path) {
    for (; *path; path++) {
        if (*path == '\\')
            mf_put_char(sink, '/');
        else if (is_letter(*path) || is_digit(*path) || strchr("-._~/", *path))
            mf_put_char(sink, *path);
        else
            mf_put_format(sink, "%%%02X", (uint8_t)*path);
    }
}

void mf_put_base64(mf_sink *sink, mf_span bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes.count; at += 3) {
        mf_poll_every(sink->task, at);
        size_t count = bytes.count - at < 3 ? bytes.count - at : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)(uint8_t)bytes.at[at + i] << (16 - 8 * i);
        char *room = mf_sink_room(sink, 4);
        for (size_t i = 0; i < 4; i++)
            room[i] = (char)(i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=');
        mf_sink_advance(sink, room + 4);
    }
}
