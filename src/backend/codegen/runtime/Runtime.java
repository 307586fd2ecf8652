// The run-time library of generated Java. A program gets the sections that it names; see runtime.rs.

    //> always
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

public final class Main {
    //> program

    //> always
    static final PrintStream OUTPUT =
            new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
    static String[] commandLine;

    public static void main(String[] arguments) {
        commandLine = arguments;
        // A thread of its own gives recursion a deep stack.
        new Thread(null, Main::runToEnd, "program", 1L << 30).start();
    }

    //> runToEnd
    static void runToEnd() {
        try {
            program();
            OUTPUT.flush();
        } catch (StackOverflowError | OutOfMemoryError | ArithmeticException limit) {
            stopWith(3, "a limit of the machine was reached: " + limit);
        } catch (RuntimeException fault) {
            stopWith(1, fault.toString());
        }
    }

    //> stopWith
    static <T> T stopWith(int status, String reason) {
        OUTPUT.flush();
        new PrintStream(System.err, true, StandardCharsets.UTF_8).println("error: " + reason);
        System.exit(status);
        return null;
    }

    //> stopAt
    static void stopAt(String reason) { stopWith(1, reason); }

    //> stopWithText
    static Object stopWithText(String reason) { return stopWith(1, reason); }

    //> requireValue
    static Object requireValue(Object value, String name) {
        return value != null ? value : stopWith(1, name + " has no value");
    }

    //> intRemainder
    /** Euclidean: it is never negative. */
    static BigInteger intRemainder(BigInteger a, BigInteger b) {
        return b.signum() == 0 ? stopWith(1, "division by zero") : a.mod(b.abs());
    }

    //> intQuotient
    /** Euclidean: what remains is never negative. */
    static BigInteger intQuotient(BigInteger a, BigInteger b) { return a.subtract(intRemainder(a, b)).divide(b); }

    //> intPower
    static BigInteger intPower(BigInteger base, BigInteger exponent) {
        if (exponent.signum() < 0) stopAt("an exponent is negative");
        boolean isSmall = base.abs().compareTo(BigInteger.ONE) <= 0 && exponent.signum() > 0;
        return base.pow(isSmall ? (exponent.testBit(0) ? 1 : 2) : exponent.intValueExact());
    }

    //> characterOf
    static int characterOf(BigInteger code) {
        int c = code.intValue();
        boolean exists = code.bitLength() < 32 && Character.isValidCodePoint(c) && (c < 0xd800 || c >= 0xe000);
        if (!exists) stopAt("no character has this code");
        return c;
    }

    //> textLength
    static BigInteger textLength(String text) { return BigInteger.valueOf(text.codePointCount(0, text.length())); }

    //> textFirst
    static int textFirst(String text) {
        if (text.isEmpty()) stopAt("an empty string has no first character");
        return text.codePointAt(0);
    }

    //> textRest
    static String textRest(String text) { return text.substring(Character.charCount(textFirst(text))); }

    //> Array
    /** The indices run from {@code low} to just below {@code high}. */
    record Array(BigInteger low, BigInteger high, Object[] cells) {
        int place(BigInteger index) {
            if (index.compareTo(low) < 0 || index.compareTo(high) >= 0) stopAt("the index " + index + " is out of bounds");
            return index.subtract(low).intValue();
        }
    }

    //> arrayNew
    static Array arrayNew(BigInteger low, BigInteger high) {
        return new Array(low, high.max(low), new Object[high.max(low).subtract(low).intValueExact()]);
    }

    //> arrayCell
    static Object arrayCell(Array array, BigInteger index) { return array.cells()[array.place(index)]; }

    //> arrayGet
    static Object arrayGet(Array array, BigInteger index) { return requireValue(arrayCell(array, index), "an element"); }

    //> arraySet
    static void arraySet(Array array, BigInteger index, Object value) { array.cells()[array.place(index)] = value; }

    //> arrayCopy
    static Array arrayCopy(Array array) { return new Array(array.low(), array.high(), array.cells().clone()); }

    //> arrayWith
    static Array arrayWith(Array array, BigInteger index, Object value) {
        Array copy = arrayCopy(array);
        arraySet(copy, index, value);
        return copy;
    }

    //> Data
    /** A value of a datatype; with no name, a tuple or a record. */
    record Data(String name, Object... fields) {}

    //> Entry
    interface Entry { Object call(Object[] arguments); }

    //> Closure
    record Closure(Entry entry, int arity, Object[] given) {}

    //> closureNew
    static Object closureNew(Entry entry, int arity) { return new Closure(entry, arity, new Object[0]); }

    //> applyTo
    /** A closure runs when it gets its last argument. An array is a function too. */
    static Object applyTo(Object function, Object argument) {
        if (function instanceof Array array) return arrayGet(array, (BigInteger) argument);
        Closure old = (Closure) function;
        Object[] given = Arrays.copyOf(old.given(), old.given().length + 1);
        given[given.length - 1] = argument;
        return given.length == old.arity() ? old.entry().call(given) : new Closure(old.entry(), old.arity(), given);
    }

    //> anyInfinity
    static Object anyInfinity(boolean isPositive) {
        return isPositive ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }

    //> anySign
    /** An infinity as it is, and for an integer its sign. */
    static double anySign(Object a) { return a instanceof BigInteger finite ? finite.signum() : (double) a; }

    //> anyOrder
    /** Negative, zero or positive. */
    static BigInteger anyOrder(Object a, Object b) {
        int order;
        if (a instanceof BigInteger left && b instanceof BigInteger right) order = left.compareTo(right);
        else if (a instanceof Integer left) order = left.compareTo((Integer) b);
        else if (a instanceof Boolean left) order = left.compareTo((Boolean) b);
        else if (a instanceof String left) order = Arrays.compare(left.codePoints().toArray(), ((String) b).codePoints().toArray());
        else order = Double.compare(anySign(a), anySign(b));
        return BigInteger.valueOf(order);
    }

    //> anyEqual
    static boolean anyEqual(Object a, Object b) {
        if (a instanceof Data left && b instanceof Data right) {
            return left.name().equals(right.name()) && allEqual(left.fields(), right.fields());
        }
        if (a instanceof Array left && b instanceof Array right) {
            return left.low().equals(right.low()) && allEqual(left.cells(), right.cells());
        }
        if (a instanceof Closure || b instanceof Closure) stopAt("these values cannot be compared");
        return requireValue(a, "an element").equals(requireValue(b, "an element"));
    }

    //> allEqual
    static boolean allEqual(Object[] left, Object[] right) {
        boolean equal = left.length == right.length;
        for (int i = 0; equal && i < left.length; i++) equal = anyEqual(left[i], right[i]);
        return equal;
    }

    //> anyMax
    static Object anyMax(Object a, Object b) { return anyOrder(a, b).signum() < 0 ? b : a; }

    //> anyMin
    static Object anyMin(Object a, Object b) { return anyOrder(a, b).signum() > 0 ? b : a; }

    //> anyFinite
    static BigInteger anyFinite(Object a) {
        return a instanceof BigInteger finite ? finite : stopWith(1, "an infinite value stands where an integer is needed");
    }

    //> anyAdd
    static Object anyAdd(Object a, Object b) {
        if (a instanceof BigInteger left && b instanceof BigInteger right) return left.add(right);
        if (anySign(a) == -anySign(b)) stopAt("opposite infinities are added");
        return anySign(a) + anySign(b);
    }

    //> anyMultiply
    static Object anyMultiply(Object a, Object b) {
        if (a instanceof BigInteger left && b instanceof BigInteger right) return left.multiply(right);
        if (anySign(a) == 0 || anySign(b) == 0) stopAt("an infinite value is multiplied by 0");
        return anySign(a) * anySign(b);
    }

    //> writePlain
    static void writePlain(String string) { OUTPUT.print(string); }

    //> writeText
    static void writeText(String text) { OUTPUT.print(text); }

    //> writeIntegerLine
    static void writeIntegerLine(String name, BigInteger value) { OUTPUT.print(name + " = " + value + "\n"); }

    //> writeHexadecimal
    static void writeHexadecimal(BigInteger code) { OUTPUT.printf("%02x", code); }

    //> writeForUnit
    static Data writeForUnit(String text) {
        OUTPUT.print(text);
        return new Data("");
    }

    //> scanWhole
    /** The argument that is being read. */
    static String scanWhole;

    //> scanPlace
    static int scanPlace;

    //> scanReject
    static Object scanReject(String wanted) {
        return stopWith(2, "expected " + wanted + " at column " + (scanPlace + 1) + " of `" + scanWhole + "`");
    }

    //> scanFail
    static void scanFail(String wanted) { scanReject(wanted); }

    //> scanExactly
    static boolean scanExactly(String word) {
        boolean isThere = scanWhole.startsWith(word, scanPlace);
        if (isThere) scanPlace += word.length();
        return isThere;
    }

    //> scanWhile
    static String scanWhile(String allowed, int most) {
        int start = scanPlace;
        while (scanPlace < scanWhole.length() && scanPlace - start < most
                && allowed.indexOf(scanWhole.charAt(scanPlace)) >= 0) scanPlace++;
        return scanWhole.substring(start, scanPlace);
    }

    //> isInWord
    static boolean isInWord(int place) {
        return place < scanWhole.length() && scanWhole.substring(place, place + 1).matches("\\w");
    }

    //> scanAccept
    /** Takes the next word, if it is this one. */
    static boolean scanAccept(String word) {
        scanWhile(" \t\n", Integer.MAX_VALUE);
        int end = scanPlace + word.length();
        return !word.isEmpty() && !(isInWord(end - 1) && isInWord(end)) && scanExactly(word);
    }

    //> scanExpect
    static void scanExpect(String word) {
        if (!scanAccept(word)) scanFail(word);
    }

    //> scanEnd
    static void scanEnd() {
        scanAccept("");
        if (scanPlace < scanWhole.length()) scanFail("the end");
    }

    //> scanCharacter
    static int scanCharacter() {
        if (scanPlace == scanWhole.length()) scanFail("a character");
        int c = scanWhole.codePointAt(scanPlace);
        scanPlace += Character.charCount(c);
        return c;
    }

    //> scanHexadecimal
    static BigInteger scanHexadecimal() {
        String digits = scanWhile("0123456789abcdefABCDEF", 2);
        if (digits.length() < 2) scanFail("two hexadecimal digits");
        return new BigInteger(digits, 16);
    }

    //> scanInteger
    static BigInteger scanInteger() {
        boolean isBracketed = scanAccept("(");
        String sign = scanAccept("-") ? "-" : "";
        String digits = scanWhile("0123456789", Integer.MAX_VALUE);
        if (digits.isEmpty()) scanFail("an integer");
        if (isBracketed) scanExpect(")");
        return new BigInteger(sign + digits);
    }

    //> scanAllArguments
    static void scanAllArguments() { scanWhole = String.join(" ", commandLine); }

    //> scanSetting
    /** Goes to the value in the argument NAME=VALUE, if there is one. */
    static boolean scanSetting(String name) {
        for (String argument : commandLine) {
            scanWhole = argument;
            scanPlace = 0;
            if (scanExactly(name + "=")) return true;
        }
        return false;
    }

    //> scanRequired
    static void scanRequired(String name) {
        if (!scanSetting(name)) stopWith(2, name + " has no value; give the argument " + name + "=VALUE");
    }

    //> integerArgument
    static BigInteger integerArgument(String name) {
        scanRequired(name);
        BigInteger value = scanInteger();
        scanEnd();
        return value;
    }

    //> checkSettings
    /** Each argument must set one of the names, which have a space on either side, and none may be set twice. */
    static void checkSettings(String names) {
        String seen = " ";
        for (String argument : commandLine) {
            String name = argument.split("[= ]", 2)[0];
            if (!names.contains(" " + name + " ") || !argument.startsWith(name + "=")) {
                stopWith(2, "`" + argument + "` is not NAME=VALUE for one of the names" + names);
            }
            if (seen.contains(" " + name + " ")) stopWith(2, name + " is set twice");
            seen += name + " ";
        }
    }

    //> always
}
