#include <iconv.h>
#include <zlib.h>

#include <random>

#include "support/catch.hpp"
#include "support/support.hpp"
#include "text/fields.hpp"
#include "text/line_reader.hpp"
#include "text/read_text.hpp"

namespace zmelt::text {
namespace {

/// Through the C library's converter, which shares nothing with the decoder under test.
std::string encode(std::string utf8, const char* encoding) {
  std::string bytes(4 * utf8.size(), '\0');
  char* from = utf8.data();
  char* to = bytes.data();
  std::size_t from_left = utf8.size();
  std::size_t to_left = bytes.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  REQUIRE(iconv(converter, &from, &from_left, &to, &to_left) == 0);
  iconv_close(converter);
  return bytes.substr(0, bytes.size() - to_left);
}

std::string gzipped(const std::string& bytes) {
  const test::Scratch scratch;
  gzFile file = gzopen(scratch.path("a.gz").c_str(), "wb1");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  return test::read_file(scratch.path("a.gz"));
}

std::string all_lines(const std::string& bytes) {
  LineReader lines("a.txt", bytes);
  std::string text;
  while (const auto line = lines.next()) {
    text.append(*line).append("\n");
  }
  return text;
}

/// Long enough that characters and line ends straddle the reader's blocks.
std::string random_text(const std::string& line_end, const std::string& rare) {
  const std::vector<std::string> pieces = {"1.5 ", "T", "x,", "Å", "€", rare, line_end, line_end};
  std::mt19937 random(1);
  std::string text;
  for (int i = 0; i < 150000; ++i) {
    text += pieces[random() % pieces.size()];
  }
  return text + line_end;
}

TEST_CASE("Text reads the same in every encoding and with every line end") {
  const std::string expected = random_text("\n", "𝜏");
  const std::string saved = random_text(GENERATE("\n", "\r\n", "\r"), "𝜏");
  for (const char* encoding : {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    INFO(encoding);
    CHECK((all_lines(encode(saved, encoding)) == expected));
    CHECK((all_lines(encode("\uFEFF" + saved, encoding)) == expected));
  }
}

TEST_CASE("Bytes that are not UTF-8 are read as Windows-1252") {
  CHECK(all_lines(encode("4.2 Å, 5 µs ‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ€é", "CP1252")) ==
        "4.2 Å, 5 µs ‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ€é\n");
}

TEST_CASE("Gzip is unpacked, with all of its members") {
  const std::string text = random_text("\n", "y");
  CHECK((all_lines(gzipped(text) + gzipped("more\n")) == text + "more\n"));
  CHECK(all_lines(gzipped(encode("a\r\nb", "UTF-16LE"))) == "a\nb\n");
}

TEST_CASE("Gzip that is cut short or damaged is refused, unless a cut is accepted") {
  std::string bytes = gzipped(random_text("\n", "y"));
  const std::string half = bytes.substr(0, bytes.size() / 2);
  CHECK_THROWS_WITH(all_lines(half), Catch::Contains("a.txt") && Catch::Contains("cut short"));
  LineReader lines("a.txt", half);
  lines.accept_cut_short();
  while (lines.next()) {
  }
  CHECK(lines.cut_short());
  CHECK(lines.line_number() > 10000);
  bytes[bytes.size() - 6] ^= 1;
  CHECK_THROWS_WITH(all_lines(bytes), Catch::Contains("damaged"));
}

TEST_CASE("Peeking gives whole lines and leaves them unread") {
  LineReader lines("a.txt", "one\ntwo\nthr");
  CHECK(lines.peek(1) == "one\n");
  CHECK(lines.peek(9) == "one\ntwo\n");
  CHECK(lines.next() == "one");
  CHECK(lines.peek(100) == "two\nthr");
  CHECK(lines.next() == "two");
  CHECK(lines.line_ended());
  CHECK(lines.next() == "thr");
  CHECK_FALSE(lines.line_ended());
  CHECK_FALSE(lines.next());
  CHECK(lines.line_number() == 3);
}

TEST_CASE("What is not readable text is refused with the file and the cause") {
  const test::Scratch scratch;
  CHECK_THROWS_WITH(all_lines(std::string("one\ntwo\0", 8)), Catch::StartsWith("a.txt: line 2"));
  CHECK_THROWS_WITH(all_lines("PK\x03\x04 and so on"), Catch::Contains("save it as CSV"));
  CHECK_THROWS_WITH(read_text(scratch.path("absent"), 9), Catch::Contains("absent: cannot be"));
  CHECK_THROWS_AS(read_text(scratch.path(""), 9), InputError);
  CHECK(read_text(scratch.write("a", "12\r\n45"), 5) == "12\n45");
  CHECK_THROWS_WITH(read_text(scratch.path("a"), 4), Catch::Contains("larger than 4 bytes"));
}

TEST_CASE("A decimal is rounded as the C library rounds it") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text = std::to_string(random() >> (random() % 60));
    text.insert(random() % (text.size() + 1), ".").insert(0, trial % 2 == 0 ? "-" : "");
    REQUIRE(parse_number(text) == std::strtod(text.c_str(), nullptr));
  }
}

TEST_CASE("A number is the whole of its text, and finite") {
  CHECK(parse_number("+1.5e3") == 1500);
  CHECK(parse_number("−.25D+01") == -2.5);
  CHECK(parse_number("1,5", ',') == 1.5);
  CHECK_FALSE(parse_number("1.5", ','));
  for (const char* text : {"", "1,5", "1.5x", "1 5", "nan", "inf", "1e999", "+-1", "0x10", "1e"}) {
    CHECK_FALSE(parse_number(text));
  }
  CHECK(parse_integer("+12") == 12);
  CHECK_FALSE(parse_integer("1.5"));
}

}  // namespace
}  // namespace zmelt::text
