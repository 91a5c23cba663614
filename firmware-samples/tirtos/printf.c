/* System_printf. The C library's would need more stack than a small task has. */
#include <string.h>

#include "kernel.h"

void SysMin_putch(char character) XDC(SysMin_putch__E);

typedef struct { bool isLeft; char pad; int width; } Field;

static int putPadding(char pad, int count)
{
    for (int i = 0; i < count; i++)
        SysMin_putch(pad);
    return count > 0 ? count : 0;
}

static int putField(const Field *field, bool isNegative, const char *text, int length)
{
    const int spare = field->width - length - isNegative;
    int count = length;
    if (!field->isLeft && field->pad == ' ')
        count += putPadding(' ', spare);
    count += putPadding('-', isNegative);
    if (!field->isLeft && field->pad == '0')
        count += putPadding('0', spare);
    for (int i = 0; i < length; i++)
        SysMin_putch(text[i]);
    if (field->isLeft)
        count += putPadding(' ', spare);
    return count;
}

static int putNumber(const Field *field, bool isNegative, uint32_t magnitude, unsigned base)
{
    char digits[10];
    char *first = digits + sizeof digits;
    do {
        *--first = "0123456789abcdef"[magnitude % base];
        magnitude /= base;
    } while (magnitude > 0);
    return putField(field, isNegative, first, digits + sizeof digits - first);
}

static const char *parseField(const char *format, Field *field)
{
    *field = (Field){ .isLeft = *format == '-', .pad = *format == '0' ? '0' : ' ' };
    if (field->isLeft)
        format++;
    while (*format >= '0' && *format <= '9')
        field->width = 10 * field->width + *format++ - '0';
    return *format == 'l' ? format + 1 : format;
}

static int putArgument(const Field *field, char conversion, uint32_t argument)
{
    const char character = argument;
    const bool isNegative = (int32_t)argument < 0;
    switch (conversion) {
    case 'c':
        return putField(field, false, &character, 1);
    case 's':
        return putField(field, false, (const char *)argument, strlen((const char *)argument));
    case 'd':
        return putNumber(field, isNegative, isNegative ? -argument : argument, 10);
    case 'u':
        return putNumber(field, false, argument, 10);
    default:
        return putNumber(field, false, argument, 16);
    }
}

int System_vprintf(const char *format, va_list arguments)
{
    int count = 0;
    for (; *format != '\0'; format++) {
        Field field = { .pad = ' ' };
        const bool isConversion = *format == '%';
        if (isConversion)
            format = parseField(format + 1, &field);
        if (*format == '\0')
            break;
        if (isConversion && *format != '%')
            count += putArgument(&field, *format, va_arg(arguments, uint32_t));
        else
            count += putField(&field, false, format, 1);
    }
    return count;
}

int System_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int count = System_vprintf(format, arguments);
    va_end(arguments);
    return count;
}
