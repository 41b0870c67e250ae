//! The words of Forth, dc, calculators and other languages, and what Hamblin has in their place.

/// Other names of functions, which infix accepts since each can mean only one thing.
const FUNCTIONS: [(&str, &str, usize); 11] = [
    ("pow power powf", "^", 2),
    ("log10", "log", 1),
    ("fabs", "abs", 1),
    ("fmin", "min", 2),
    ("fmax", "max", 2),
    ("sqrtf", "sqrt", 1),
    ("ceiling", "ceil", 1),
    ("sgn signum", "sign", 1),
    ("arcsin", "asin", 1),
    ("arccos", "acos", 1),
    ("arctan", "atan", 1),
];

/// Functions that are not built in, and how infix writes each.
#[rustfmt::skip]
const MATHS: &[(&str, &str)] = &[
    ("sum", "write the sum out: `a + b + c`"),
    ("product prod", "write the product out: `a * b * c`"),
    ("average avg mean", "write the mean out: `(a + b) / 2`"),
    ("sinh", "`sinh(x)` is `(exp(x) - exp(-x)) / 2`"),
    ("cosh", "`cosh(x)` is `(exp(x) + exp(-x)) / 2`"),
    ("tanh", "`tanh(x)` is `1 - 2 / (exp(2*x) + 1)`"),
    ("asinh acosh atanh", "write it with `ln` and `sqrt`"),
    ("sec csc cot", "divide 1 by `cos`, `sin` or `tan`"),
    ("log1p expm1 exp2", "write it with `ln`, `exp` or `^`"),
    ("cbrt", "`cbrt(x)` is `x^(1/3)` where x is not negative"),
    ("sqr square", "a square is `x^2`, and its root `sqrt(x)`"),
    ("fmod rem remainder", "`mod` takes ints, and gives the sign of the divisor"),
    ("int", "`trunc`, `floor`, `ceil` and `round` make an int"),
    ("float double", "`real` makes a real"),
    ("radians degrees", "a degree is `pi/180`"),
    ("not", "`x = 0` turns a flag over, and `invert` each bit"),
    ("fact factorial gcd lcm rand random", "it is not built in; an RPN program can define it"),
];

/// Words that are not built in, and what does their work in RPN.
#[rustfmt::skip]
const WORDS: &[(&str, &str)] = &[
    ("plus add f+", "`+` adds, ints and reals alike"),
    ("minus sub f-", "`-` subtracts, ints and reals alike"),
    ("times mul f* ⋅ ∙ ∗", "`*` multiplies, ints and reals alike"),
    ("divide f/ // ∕", "`/` divides and gives a real; `div` divides ints"),
    ("% rem", "`mod` gives the remainder"),
    ("** f** y^x", "`^` raises to a power"),
    ("== f=", "`=` compares"),
    ("!= /=", "`<>` is \"not equal\""),
    ("f< f> f0= f0<", "`<`, `>`, `0=` and `0<` compare reals too"),
    ("0> 0<> 0>= 0<=", "put a space after the zero, as in `0 >`"),
    ("not", "`0=` turns a flag over, and `invert` each bit"),
    ("<< >> shl shr", "the shifts are `lshift`, `rshift` and `arshift`"),
    ("& && | ||", "the words are `and` and `or`"),
    ("2* 2/ 2+ 2-", "write `2 *`, `2 div`, `2 +` or `2 -`"),
    ("fm/mod sm/rem um/mod ~", "`/mod` gives the remainder and the quotient, floored"),
    ("*/mod", "`*/` gives the quotient, and `m*` all 64 bits of a product"),
    ("+!", "`1 +to x` adds to a value or a local"),
    ("move cmove cmove>", "`from to copy` copies an array, and `slice` gives a part of one"),
    ("print .r d. puts", "`.` prints a number, and `type` text"),
    (".(", "`.\" text\"` prints text"),
    ("recursive", "a definition calls itself by its name or by `recurse`, and needs a stack comment"),
    ("require import use", "`include` reads a file or a library, once"),
    ("1/x inv", "`1 swap /` gives the reciprocal"),
    ("x<>y xy exch", "`swap` exchanges the top two cells"),
    ("enter", "a space separates numbers, and `dup` copies one"),
    ("pop", "`drop` takes the top cell away"),
    ("?dup", "the stack's depth must be known, so write `dup if … else drop then`"),
    ("pick roll 2rot depth", "the stack's depth must be known; locals reach any cell: `{: a b c :}`"),
    (">r r> r@ 2>r 2r> rdrop", "the return stack is the compiler's; keep the cell in a local: `{: a :}`"),
    ("fdup fdrop fswap fover frot fnegate fabs fsqrt fsin fcos ftan fexp fln flog fmin fmax f. fconstant fvalue",
        "ints and reals share one stack and the same words: leave out the `f`"),
    ("s>f", "`real` makes a real"),
    ("f>s", "`trunc`, `floor`, `ceil` and `round` make an int"),
    ("variable fvariable 2variable var let", "`0 value x` defines a variable; `x` reads it, and `to x` sets it"),
    ("create allot here buffer: align c,", "`10 ints a`, `10 bytes b` and `table t 2 3 5 ;` make arrays"),
    ("cells cell+ chars char+ floats", "there are no addresses: `10 ints a` makes an array, and `3 a @` reads element 3"),
    ("c@ c! f@ f! 2@ 2!", "`@` and `!` serve `bytes` and `reals` too: `3 a @`"),
    ("decimal hex base binary", "numbers are decimal, unless they start with `0x` or `0b`"),
    ("char [char] bl", "a character is written between single quotes: `'A'`, `' '`"),
    ("space spaces", "`' ' emit` prints a space"),
    (".s", "the final stack is printed by itself, and `--trace` shows it at each step"),
    ("endif fi", "`then` ends an `if`"),
    ("for next -loop", "a counted loop is `10 0 do … loop`"),
    ("unloop", "`exit` ends the loops by itself"),
    ("break", "`leave` ends a `do` loop"),
    ("return", "`exit` returns from a definition"),
    ("{ locals|", "locals are written `{: a b :}`"),
    ("bye quit", "a program ends at its last word"),
    ("immediate postpone does> ['] execute defer literal [ ]", "a program is compiled whole, and has no words that compile or call by address"),
];

/// The commands of dc, which may as well be variables that have no value.
const DC: [(&str, &str); 8] = [
    (
        "p n",
        "the final stack is printed by itself, and `.` prints a cell",
    ),
    ("f", "the final stack is printed by itself"),
    ("d", "that is `dup`"),
    ("r", "that is `swap`"),
    ("v", "that is `sqrt`"),
    ("k", "reals have about seven digits, and no scale"),
    ("q", "a program ends at its last word"),
    (
        "sa sb sx la lb lx",
        "`value x` stores a cell, and `x` loads it",
    ),
];

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|it| it == name)
}

fn look_up(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    Some(table.iter().find(|row| is_among(row.0, name))?.1)
}

/// The built-in word that infix may also call `name`, and how many operands it takes.
pub(crate) fn function(name: &str) -> Option<(&'static str, usize)> {
    let &(_, word, operands) = FUNCTIONS.iter().find(|row| is_among(row.0, name))?;
    Some((word, operands))
}

/// A hint for the function `name`, which is not built in.
pub(crate) fn in_formulas(name: &str) -> Option<&'static str> {
    look_up(MATHS, name)
}

/// A hint for the word `name`, which is not built in.
pub(crate) fn in_programs(name: &str) -> Option<String> {
    let renamed = || function(name).map(|(word, _)| format!("its name here is `{word}`"));
    let maths = || {
        in_formulas(name).map(|_| "it is not built in: define it before its first use".to_owned())
    };
    let negative = || {
        let digits = name
            .strip_prefix('_')
            .filter(|it| it.parse::<f32>().is_ok_and(f32::is_finite))?;
        Some(format!("a negative number is written `-{digits}`"))
    };
    let hex = || {
        let digits = name
            .strip_prefix('$')
            .filter(|it| u32::from_str_radix(it, 16).is_ok())?;
        Some(format!("a number in hex is written `0x{digits}`"))
    };
    (look_up(WORDS, name).map(str::to_owned))
        .or_else(renamed)
        .or_else(maths)
        .or_else(negative)
        .or_else(hex)
}

/// What stands in for dc's command `name`.
pub(crate) fn in_dc(name: &str) -> Option<&'static str> {
    look_up(&DC, name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtin;

    #[test]
    fn no_foreign_word_is_built_in() {
        let aliases = FUNCTIONS.map(|(names, word, _)| (names, word));
        let rows = [&aliases[..], MATHS, WORDS, &DC].concat();
        for name in rows.iter().flat_map(|row| row.0.split(' ')) {
            assert!(crate::help::names().all(|ours| ours != name), "{name}");
        }
        for (_, word, operands) in FUNCTIONS {
            assert_eq!(builtin::effect(word), Some((operands, 1)));
        }
    }
}
