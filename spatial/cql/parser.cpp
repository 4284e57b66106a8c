#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tao/pegtl.hpp>

#include "spatial/cql/expression.h"
#include "spatial/cql/expression_builder.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

// The grammar has one kind of expression, for values and conditions alike, and the builder tells
// them apart. So the first word of each part decides what it is, and the parser never goes back
// over anything that it has built. A grammar with two kinds would have to try both at each
// parenthesis.

namespace varve::spatial::cql {
namespace {
namespace grammar {

using namespace tao::pegtl;  // NOLINT(google-build-using-namespace): a grammar is all their names.
using Builder = ExpressionBuilder;

template <std::size_t size>
struct Words {
  constexpr Words(const char (&text)[size]) {  // NOLINT(modernize-avoid-c-arrays): a literal.
    std::copy_n(text, size, letters.begin());
  }

  std::array<char, size> letters{};
};

/// Matches `Rule`, and then calls the builder with the text that it has matched.
template <class Rule, auto step, auto... arguments>
struct Then : seq<Rule> {
  static void act(std::string_view piece, Builder& builder) {
    (builder.*step)(piece, arguments...);
  }
};

/// Throws an error that says `what` was expected here.
template <Words what>
struct Expected : success {
  static void act(std::string_view piece, Builder& builder) {
    builder.expected(piece, what.letters.data());
  }
};

template <class Rule, Words what>
using Must = sor<Rule, Expected<what>>;

template <class Rule>
struct Action : nothing<Rule> {};

template <class Rule>
  requires requires { &Rule::act; }
struct Action<Rule> {
  template <class Input>
  static void apply(const Input& matched, Builder& builder) {
    Rule::act(matched.string_view(), builder);
  }
};

// Words and signs. Each token takes the white space after it.

using Space = sor<space, utf8::one<0x85, 0xa0, 0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000>,
                  utf8::range<0x2000, 0x200a>>;
using Gap = star<Space>;

template <class Rule>
using Token = seq<Rule, Gap>;

template <char... letters>
using Sign = Token<string<letters...>>;

using NameStart = sor<alpha, one<'_', ':'>, seq<not_at<Space>, utf8::range<0xa1, 0x10ffff>>>;
using NamePart = sor<NameStart, digit, one<'.'>>;

template <class Letters>
using Word = seq<Letters, not_at<NamePart>, Gap>;

using And = Word<TAO_PEGTL_ISTRING("and")>;
using Or = Word<TAO_PEGTL_ISTRING("or")>;
using Not = Word<TAO_PEGTL_ISTRING("not")>;
using Is = Word<TAO_PEGTL_ISTRING("is")>;
using Null = Word<TAO_PEGTL_ISTRING("null")>;
using Like = Word<TAO_PEGTL_ISTRING("like")>;
using Between = Word<TAO_PEGTL_ISTRING("between")>;
using In = Word<TAO_PEGTL_ISTRING("in")>;
using Div = Word<TAO_PEGTL_ISTRING("div")>;

struct BareName
    : seq<not_at<sor<And, Or, Not, Is, Null, Like, Between, In>>, NameStart, star<NamePart>> {};

// Operands.

struct QuotedName : seq<one<'"'>, star<sor<two<'"'>, not_one<'"'>>>,
                        Must<one<'"'>, "the double quote that ends the key">> {};

struct QuotedText : seq<one<'\''>, star<sor<two<'\''>, seq<one<'\\'>, any>, not_one<'\''>>>,
                        Must<one<'\''>, "the single quote that ends the text">> {};

struct Number : seq<sor<seq<plus<digit>, opt<one<'.'>, star<digit>>>, seq<one<'.'>, plus<digit>>>,
                    opt<one<'e', 'E'>, opt<one<'+', '-'>>, plus<digit>>> {};

/// The standard reads this as two subtractions, which nobody means.
struct BareDate : seq<rep<4, digit>, one<'-'>, one<'0', '1'>, digit, one<'-'>, range<'0', '3'>,
                      digit, not_at<sor<digit, one<'.'>>>> {};

/// All from an opening parenthesis to the one that closes it, or else to the end.
struct Enclosed {
  using rule_t = Enclosed;
  using subs_t = empty_list;

  template <class Input>
  static bool match(Input& in) {
    if (in.empty() || in.peek_char() != '(') return false;
    std::size_t open = 0;
    do {
      if (in.peek_char() == '(') ++open;
      if (in.peek_char() == ')') --open;
      in.bump();
    } while (open > 0 && !in.empty());
    return true;
  }
};

struct WellKnownText : seq<sor<seq<opt<TAO_PEGTL_ISTRING("multi")>,
                                   sor<TAO_PEGTL_ISTRING("point"), TAO_PEGTL_ISTRING("linestring"),
                                       TAO_PEGTL_ISTRING("polygon")>>,
                               TAO_PEGTL_ISTRING("geometrycollection")>,
                           opt<Gap, one<'z', 'Z'>>, opt<Gap, one<'m', 'M'>>,
                           sor<seq<Gap, Enclosed>, seq<plus<space>, TAO_PEGTL_ISTRING("empty")>>> {
};

struct Disjunction;

struct List
    : Token<Then<
          seq<Then<Sign<'('>, &Builder::open_list>,
              sor<one<')'>, seq<list<Disjunction, Sign<','>>,
                                Must<one<')'>, "an operator, a comma or a closing parenthesis">>>>,
          &Builder::close_list>> {};

struct Operand
    : sor<seq<at<BareDate>,
              Expected<"a date as DATE('2024-05-01'), or spaces around a minus sign">>,
          Token<Then<Number, &Builder::number>>, Token<Then<QuotedText, &Builder::quoted_text>>,
          Token<Then<QuotedName, &Builder::name>>, List,
          Then<Word<TAO_PEGTL_ISTRING("true")>, &Builder::boolean, true>,
          Then<Word<TAO_PEGTL_ISTRING("false")>, &Builder::boolean, false>,
          Token<Then<WellKnownText, &Builder::shape>>,
          Then<seq<BareName, Gap, List>, &Builder::call>, Token<Then<BareName, &Builder::name>>,
          seq<at<Null>, Expected<"a value; to test for null, write IS NULL or IS NOT NULL">>,
          Expected<"a key, a number, a text in single quotes, or an opening parenthesis">> {};

// Operators, from the one that binds most tightly. From here on a rule either matches or throws.

template <class Prefix, class Rule>
using Nested = Then<seq<Then<Prefix, &Builder::descend>, Rule>, &Builder::ascend>;

template <class Sign, class Second, Operator op>
using Binary = Then<seq<Sign, Second>, &Builder::binary, op>;

template <class Rule>
using Negated = Then<Rule, &Builder::negate>;

struct Factor
    : sor<Then<Nested<Sign<'-'>, Factor>, &Builder::minus>, seq<opt<Sign<'+'>>, Operand>> {};

struct Power : seq<Factor, opt<Then<Nested<Sign<'^'>, Power>, &Builder::binary, Operator::power>>> {
};

struct Product : seq<Power, star<sor<Binary<Sign<'*'>, Power, Operator::multiply>,
                                     Binary<Sign<'/'>, Power, Operator::divide>,
                                     Binary<Sign<'%'>, Power, Operator::remainder>,
                                     Binary<Div, Power, Operator::divide_whole>>>> {};

struct Sum : seq<Product, star<sor<Binary<Sign<'+'>, Product, Operator::add>,
                                   Binary<Sign<'-'>, Product, Operator::subtract>>>> {};

struct Comparison
    : sor<Negated<Binary<sor<Sign<'<', '>'>, Sign<'!', '='>>, Sum, Operator::equal>>,
          Negated<Binary<Sign<'<', '='>, Sum, Operator::greater>>,
          Negated<Binary<Sign<'>', '='>, Sum, Operator::less>>,
          Binary<Sign<'='>, Sum, Operator::equal>, Binary<Sign<'<'>, Sum, Operator::less>,
          Binary<Sign<'>'>, Sum, Operator::greater>> {};

using NullTest = Then<Must<Null, "NULL or NOT NULL">, &Builder::is_null>;

struct Negatable : sor<Binary<Like, Sum, Operator::like>,
                       Then<seq<Between, Sum, Must<And, "AND">, Sum>, &Builder::between>,
                       Then<seq<In, Must<List, "a list in parentheses">>, &Builder::in>> {};

struct Predicate
    : seq<Sum, opt<sor<Comparison, seq<Is, sor<Negated<seq<Not, NullTest>>, NullTest>>,
                       Negated<seq<Not, Must<Negatable, "LIKE, BETWEEN or IN">>>, Negatable>>> {};

struct Negation : sor<Negated<Nested<Not, Negation>>, Predicate> {};

struct Conjunction
    : seq<Negation, star<Then<seq<And, Negation>, &Builder::logical, Operator::all>>> {};

struct Disjunction
    : seq<Conjunction, star<Then<seq<Or, Conjunction>, &Builder::logical, Operator::any>>> {};

struct Filter : seq<Gap, Disjunction,
                    Must<eof,
                         "an operator such as =, LIKE or AND, or the end; a text goes in single "
                         "quotes, and an unusual key in double quotes">> {};

}  // namespace grammar
}  // namespace

Expression parse(std::string_view filter, bool is_geographic) {
  if (filter.size() > max_filter_size) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("the filter has {} bytes, and the limit is {}", filter.size(),
                            max_filter_size));
  }
  if (!is_utf8(filter)) throw_invalid_argument("the filter is not UTF-8");
  ExpressionBuilder builder(filter, is_geographic);
  tao::pegtl::memory_input<tao::pegtl::tracking_mode::lazy, tao::pegtl::eol::lf, const char*> input(
      filter.data(), filter.size(), "filter");
  tao::pegtl::parse<grammar::Filter, grammar::Action>(input, builder);
  return builder.finish();
}

}  // namespace varve::spatial::cql
