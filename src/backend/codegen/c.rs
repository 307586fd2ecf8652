//! C, with 64-bit integers that stop the program when they overflow.

use super::braces::{Language, Level, Operator, plain_character, quoted};
use super::c_order::Effects;
use super::runtime::Runtime;
use super::tree::{Expr, Module, Type};

const RUNTIME: Runtime = Runtime { text: include_str!("runtime/runtime.c"), marker: "//> ", joiner: '_' };

/// Keywords, what the included headers declare, and what a compiler may call unasked.
const RESERVED: &str = "auto break case char const continue default do double else enum extern float for goto \
    if inline int long register restrict return short signed sizeof static struct switch typedef union unsigned \
    void volatile while asm typeof alignas alignof constexpr nullptr static_assert thread_local typeof_unqual \
    bool true false main linux unix i386 errno stdin stdout stderr NULL EOF FILE BUFSIZ L_tmpnam SEEK_CUR \
    SEEK_END SEEK_SET EXIT_FAILURE EXIT_SUCCESS va_list va_start va_arg va_end va_copy remove rename tmpfile \
    tmpnam fclose fflush fopen freopen setbuf setvbuf fprintf fscanf printf scanf snprintf sprintf sscanf \
    vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf fgetc fgets fputc fputs getc getchar gets putc \
    putchar puts ungetc fread fwrite fgetpos fseek fsetpos ftell rewind clearerr feof ferror perror atof atoi \
    atol atoll strtod strtof strtold strtol strtoll strtoul strtoull rand srand aligned_alloc calloc free \
    malloc realloc abort atexit at_quick_exit exit getenv quick_exit system bsearch qsort abs labs llabs div \
    ldiv lldiv mblen mbtowc wctomb mbstowcs wcstombs memcpy memmove strcpy strncpy strcat strncat memcmp \
    strcmp strcoll strncmp strxfrm memchr strchr strcspn strpbrk strrchr strspn strstr strtok memset strerror \
    strlen strdup strndup memccpy getrlimit setrlimit getrusage getpriority setpriority \
    alloca bcmp bcopy bzero mempcpy stpcpy stpncpy L_ctermid WCONTINUED WEXITED WEXITSTATUS WIFCONTINUED WIFEXITED \
    WIFSIGNALED WIFSTOPPED WNOHANG WNOWAIT WSTOPPED WSTOPSIG WTERMSIG WUNTRACED ctermid dprintf fdopen fileno \
    flockfile fmemopen fseeko ftello ftrylockfile funlockfile getc_unlocked getchar_unlocked getdelim getline \
    getsubopt mkdtemp mkstemp open_memstream pclose popen posix_memalign putc_unlocked putchar_unlocked rand_r \
    renameat setenv strcoll_l strerror_l strerror_r strnlen strsignal strtok_r strxfrm_l unsetenv vdprintf \
    Kind Text Array Data Closure Value Entry";

pub(super) fn reserved() -> Box<dyn Iterator<Item = &'static str>> {
    Box::new(RESERVED.split_whitespace().chain(RUNTIME.names()))
}

/// Whether the headers may have a type or a macro of this name.
pub(super) fn is_kept_for_the_library(name: &str) -> bool {
    ["IS_", "RLIM", "RUSAGE_", "PRIO_", "ru_"].iter().any(|start| name.starts_with(start))
        || ["_t", "_MAX", "_MIN", "_C", "_WIDTH"].iter().any(|ending| name.ends_with(ending))
}

struct C(Effects);

pub(super) fn print(module: &Module) -> String {
    let c = C(Effects::new(module));
    let signature = |function| c.signature(function).replace("()", "(void)");
    let globals = module.globals.iter().map(|name| format!("static Value {name};\n"));
    let prototypes = module.functions.iter().map(|function| signature(function) + ";\n");
    let functions = module.functions.iter().map(|function| {
        let text = c.function(&signature(function), function, 0);
        if function.name == "program" { text } else { text.replacen('\n', "\n    check_stack();\n", 1) }
    });
    let parts = [globals.chain(prototypes).collect()].into_iter().chain(functions);
    RUNTIME.around(&Vec::from_iter(parts).join("\n"))
}

/// UTF-8 in octal, with two bytes for NUL so that it does not end the string.
fn string(text: &str) -> String {
    quoted(text, |c| match c {
        '\0' => "\\300\\200".into(),
        _ => c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect(),
    })
}

fn word(of_type: Type) -> String {
    format!("{of_type:?}").to_lowercase()
}

impl C {
    /// A block that evaluates some of the operands first, if their order can be told.
    fn in_order(&self, expr: &Expr) -> Option<String> {
        let operands = match expr {
            Expr::Helper("and" | "or", _) => return None,
            Expr::Call(_, operands) | Expr::Helper(_, operands) => operands,
            _ => return None,
        };
        let early = self.0.early_operands(operands);
        if early.is_empty() {
            return None;
        }
        let (mut rest, mut block) = (expr.clone(), String::from("({ "));
        if let Expr::Call(_, operands) | Expr::Helper(_, operands) = &mut rest {
            for (place, number) in early.into_iter().zip(1..) {
                // No name from the source starts with `_`.
                let operand = std::mem::replace(&mut operands[place], Expr::Variable(format!("_{number}")));
                block += &format!("__auto_type _{number} = {}; ", self.expression(&operand));
            }
        }
        Some(format!("{block}{}; }})", self.expression(&rest)))
    }
}

impl Language for C {
    const OPERATORS: &[Operator] = &[
        ("int_equal", "$ == $", Level::Comparison),
        ("int_unequal", "$ != $", Level::Comparison),
        ("int_below", "$ < $", Level::Comparison),
        ("int_at_most", "$ <= $", Level::Comparison),
        ("int_above", "$ > $", Level::Comparison),
        ("int_at_least", "$ >= $", Level::Comparison),
        ("int_even", "$ % 2 == 0", Level::Comparison),
        ("character_code", "(int64_t) $", Level::Prefix),
        ("text_length", "$.length", Level::Atom),
        ("array_low", "$->low", Level::Atom),
        ("array_high", "$->high", Level::Atom),
        ("argument_at", "$[$]", Level::Atom),
    ];

    fn type_name(&self, of_type: Type) -> &'static str {
        match of_type {
            Type::Integer => "int64_t",
            Type::Boolean => "bool",
            Type::Character => "uint32_t",
            Type::Text => "Text",
            Type::Array => "Array *",
            Type::Data => "Data *",
            Type::Any => "Value",
            Type::Arguments => "Value *",
        }
    }

    fn helper_name(&self, name: &str) -> String {
        name.into()
    }

    fn special_form(&self, expr: &Expr) -> Option<(String, Level)> {
        let atom = match expr {
            _ if let Some(block) = self.in_order(expr) => block,
            Expr::Integer(number) => match i64::try_from(number) {
                Ok(i64::MIN) => "INT64_MIN".into(),
                Ok(..0) => return Some((number.to_string(), Level::Prefix)),
                Ok(_) => number.to_string(),
                Err(_) => "int_overflow()".into(),
            },
            Expr::Character(c) => plain_character(*c).unwrap_or_else(|| u32::from(*c).to_string()),
            Expr::Text(text) => format!("text_of({})", string(text)),
            Expr::Label(text) => string(text),
            Expr::Boxed(from, inner) => format!("from_{}({})", word(*from), self.expression(inner)),
            Expr::Unboxed(to, inner) => format!("to_{}({})", word(*to), self.expression(inner)),
            Expr::Helper("data_new", operands) => {
                let (name, fields) = operands.split_at(1);
                format!("data_new({})", self.listed(&[name, &[Expr::Count(fields.len())], fields].concat()))
            }
            _ => return None,
        };
        Some((atom, Level::Atom))
    }
}
