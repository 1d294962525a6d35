"""The tokenizer. The parser asks for the kind of token that it expects, straight from the bytes."""

from libc.string cimport memchr, memcmp

from popqc.qasm._wide cimport add, divide, from_integer, integer_power, multiply, wide

from popqc.qasm.refusal import Refusal


cdef int refuse(size_t at, const char* cause, int64_t a=0, int64_t b=0) except -1 nogil:
    with gil:
        raise Refusal(at, cause.decode(), a, b)


cdef size_t _comment_end(Scanner* scanner, size_t at) noexcept nogil:
    """Return `at` if no comment starts there, or if a block comment is not closed."""
    cdef const uint8_t* text = scanner.text
    cdef const uint8_t* star
    cdef size_t end = at + 2
    if text[at] == c'/' and text[at + 1] == c'/':
        while end < scanner.end and text[end] != c'\n' and text[end] != c'\r':
            end += 1
        return end
    if text[at] == c'/' and text[at + 1] == c'*':
        while end < scanner.end:
            star = <const uint8_t*>memchr(text + end, c'*', scanner.end - end)
            if star == NULL:
                break
            end = star + 1 - text
            if text[end] == c'/':
                return end + 1
    return at


cdef void skip_comments(Scanner* scanner) noexcept nogil:
    cdef size_t end = _comment_end(scanner, scanner.at)
    while end != scanner.at:
        while is_space(scanner.text[end]):
            end += 1
        scanner.at = end
        end = _comment_end(scanner, end)


cdef size_t _digits_end(const uint8_t* text, size_t at) noexcept nogil:
    while is_digit(text[at]):
        at += 1
    return at


cdef size_t _exponent_end(const uint8_t* text, size_t at) noexcept nogil:
    if text[at] | 32 != c'e':
        return at
    cdef size_t digits = at + 1 + (text[at + 1] == c'+' or text[at + 1] == c'-')
    return _digits_end(text, digits) if is_digit(text[digits]) else at


cdef int _exponent(const uint8_t* text, size_t start, size_t end) noexcept nogil:
    cdef int value = 0
    cdef size_t at
    for at in range(start, end):
        if is_digit(text[at]):
            value = min(value * 10 + (text[at] - c'0'), 100_000)
    return -value if start < end and text[start + 1] == c'-' else value


cdef Wide _mantissa(const uint8_t* text, size_t start, size_t end, int* exponent) noexcept nogil:
    """Read the first 36 significant digits, and adjust `exponent` for the point and the rest."""
    cdef int64_t head = 0, tail = 0, scale = 1, limit = 100_000_000_000_000_000
    cdef bint fraction = False
    cdef size_t at
    for at in range(start, end):
        if text[at] == c'.':
            fraction = True
            continue
        exponent[0] -= fraction
        if head < limit:
            head = head * 10 + (text[at] - c'0')
        elif scale <= limit:
            tail, scale = tail * 10 + (text[at] - c'0'), scale * 10
        else:
            exponent[0] += 1
    if scale == 1:
        return from_integer(head)
    return add(multiply(from_integer(head), from_integer(scale)), from_integer(tail))


cdef Wide _power_of_ten(int exponent) noexcept nogil:
    return _POWERS_OF_TEN[exponent] if exponent < 32 else integer_power(wide(10, 0), exponent)


cdef Wide _POWERS_OF_TEN[32]
for _power in range(32):
    _POWERS_OF_TEN[<int>_power] = integer_power(wide(10, 0), _power)


cdef int scan_number(Scanner* scanner, Wide* value) except -1 nogil:
    """Read the number that starts here, and return whether it is written as an integer."""
    cdef const uint8_t* text = scanner.text
    cdef size_t start = scanner.at, point = _digits_end(text, start)
    cdef size_t digits_end = _digits_end(text, point + 1) if text[point] == c'.' else point
    scanner.at = _exponent_end(text, digits_end)
    if scanner.at - start > LONGEST_TOKEN:
        refuse(start, "a number may have at most {0:,} characters", LONGEST_TOKEN)
    cdef int exponent = _exponent(text, digits_end, scanner.at)
    value[0] = _mantissa(text, start, digits_end, &exponent)
    if exponent < -300 or value.high == 0:
        value[0] = wide(0, 0)
    elif exponent < 0:
        value[0] = divide(value[0], _power_of_ten(-exponent))
    elif exponent > 0:
        value[0] = multiply(value[0], _power_of_ten(exponent))
    return scanner.at == point


cdef size_t _string_end(Scanner* scanner, size_t at) noexcept nogil:
    """A string ends at its closing quote, or else with its line."""
    cdef uint8_t quote = scanner.text[at]
    at += 1
    while scanner.text[at] != quote and scanner.text[at] >= c' ':
        at += 1
    return at + (scanner.text[at] == quote)


cdef size_t token_length(Scanner* scanner) noexcept nogil:
    """Move to the next token, and return its length: zero at the end of the text."""
    cdef uint8_t first = peek(scanner)
    cdef const uint8_t* text = scanner.text
    cdef size_t start = scanner.at, end
    if start == scanner.end:
        return 0
    if is_letter(first):
        end = start + scan_name(scanner).length
        scanner.at = start
    elif is_digit(first) or first == c'.' and is_digit(text[start + 1]):
        end = _digits_end(text, start)
        end = _exponent_end(text, _digits_end(text, end + 1) if text[end] == c'.' else end)
    elif first == c'"' or first == c"'":
        end = _string_end(scanner, start)
    elif text[start + 1] == (c'=' if first in b"=!<>" else first) and first in b"=!<>&|":
        end = start + 2
    else:
        end = start + 1 + (first == c'/' and text[start + 1] == c'*')
    return end - start


cdef bint _skip_statement(Scanner* scanner) noexcept nogil:
    """Move past the next semicolon or closing brace at the top level, if there is one."""
    cdef int64_t depth = 0
    cdef uint8_t byte
    while True:
        byte = peek(scanner)
        if scanner.at == scanner.end or byte == c'/' and scanner.text[scanner.at + 1] == c'*':
            return False
        scanner.at = _string_end(scanner, scanner.at) if byte in b"\"'" else scanner.at + 1
        depth += (byte == c'{') - (byte == c'}')
        if depth <= 0 and byte in b";}":
            return True


def is_complete(bytes text not None, size_t at):
    """Tell whether more text could not change how the statement at `at` is read."""
    cdef Scanner scanner = Scanner(text, min(at, <size_t>len(text)), len(text))
    while _skip_statement(&scanner):
        peek(&scanner)
        if scanner.end - scanner.at <= 4 or memcmp(scanner.text + scanner.at, b"/*", 2) == 0:
            return False
        if memcmp(scanner.text + scanner.at, b"else", 4) != 0:
            return True
    return False


def token_at(bytes text not None, size_t at):
    """Return the start and the end of the first token from `at` on."""
    cdef Scanner scanner = Scanner(text, min(at, <size_t>len(text)), len(text))
    cdef size_t length = token_length(&scanner)
    return scanner.at, scanner.at + length


def count_lines(bytes text not None, size_t start, size_t end):
    """Count the line ends from `start` to `end`: LF, CRLF or CR."""
    cdef const uint8_t* byte = text
    cdef size_t count = 0, at, stop
    cdef uint8_t in_stretch
    end = min(end, <size_t>len(text))
    with nogil:
        while start < end:
            # A one-byte counter lets the compiler use its widest vectors.
            in_stretch, stop = 0, min(start + 240, end)
            for at in range(start, stop):
                in_stretch += (byte[at] == c'\n') | (byte[at] == c'\r') & (byte[at + 1] != c'\n')
            count, start = count + in_stretch, stop
    return count
