package dev.sluice.api.plugin;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One key of a step, endpoint or service: its name, type, default and help, declared once.
 * Validation, help and Metatype all come from it. An option without a default is required, unless
 * it is {@link #optional}.
 */
public final class Option<T> {

  /** How a value is written. */
  public enum Shape {
    /** One text. */
    SINGLE,
    /** A list of texts, or one text with commas. */
    LIST,
    /** Texts by name, or a list of {@code NAME=VALUE}. */
    MAP
  }

  /** Reads a value as written; {@code base} is the folder that relative paths start from. */
  private interface Parser<T> {
    T parse(Object written, Path base);
  }

  /** The bounds of a whole number, both included. */
  public record Range(int least, int most) {}

  private record Whole(Range range) implements Parser<Integer> {
    @Override
    public Integer parse(Object written, Path base) {
      return Values.integer(Values.single(written), range.least(), range.most());
    }
  }

  private record Choice<E extends Enum<E>>(Class<E> type) implements Parser<E> {
    @Override
    public E parse(Object written, Path base) {
      return Values.choice(Values.single(written), type);
    }
  }

  private static final Parser<Boolean> FLAG =
      (written, base) -> Values.flag(Values.single(written));

  private static final Parser<String> FLAG_OR_TEXT = (written, base) -> Values.single(written);

  private final String key;
  private final String help;
  private final Shape shape;
  private final Parser<T> parser;
  private final @Nullable String fallback;
  private final boolean required;
  private final boolean secret;

  private Option(
      String key,
      String help,
      Shape shape,
      Parser<T> parser,
      @Nullable String fallback,
      boolean required,
      boolean secret) {
    this.key = key;
    this.help = help;
    this.shape = shape;
    this.parser = parser;
    this.fallback = fallback;
    this.required = required;
    this.secret = secret;
  }

  /** An option of any type. The parser throws {@link IllegalArgumentException} to say what fits. */
  public static <T> Option<T> of(String key, String help, Function<String, T> parser) {
    Parser<T> single = (written, base) -> parser.apply(Values.single(written));
    return new Option<>(key, help, Shape.SINGLE, single, null, true, false);
  }

  public static Option<String> text(String key, String help) {
    return of(key, help, text -> text);
  }

  /** True, yes or on; false, no or off. False unless given. */
  public static Option<Boolean> flag(String key, String help) {
    return new Option<>(key, help, Shape.SINGLE, FLAG, "false", false, false);
  }

  /** A text that may be absent, and is {@code true} where its key stands alone. */
  public static Option<String> flagOrText(String key, String help) {
    return new Option<>(key, help, Shape.SINGLE, FLAG_OR_TEXT, null, false, false);
  }

  public static Option<Integer> integer(String key, String help, int least, int most) {
    return new Option<>(
        key, help, Shape.SINGLE, new Whole(new Range(least, most)), null, true, false);
  }

  /** A positive number of bytes, such as {@code 512}, {@code 64KiB} or {@code 1.5GB}. */
  public static Option<Long> size(String key, String help) {
    return of(key, help, Values::size);
  }

  /** A time such as {@code 250ms}, {@code 30s}, {@code 5m}, {@code 2h} or {@code 1d}. */
  public static Option<Duration> duration(String key, String help) {
    return of(key, help, Values::duration);
  }

  /** A {@link #duration} above zero. */
  public static Option<Duration> period(String key, String help) {
    return of(key, help, Values::period);
  }

  /** One of an enum's constants, in any letter case, with hyphens for underscores. */
  public static <E extends Enum<E>> Option<E> choice(String key, String help, Class<E> type) {
    return new Option<>(key, help, Shape.SINGLE, new Choice<>(type), null, true, false);
  }

  /** A path, relative to the file that names it. */
  public static Option<Path> path(String key, String help) {
    Parser<Path> parser = (written, base) -> base.resolve(Values.single(written));
    return new Option<>(key, help, Shape.SINGLE, parser, null, true, false);
  }

  /** A list, empty unless given. */
  public static <T> Option<List<T>> list(String key, String help, Function<String, T> element) {
    Parser<List<T>> parser = (written, base) -> Values.list(written).stream().map(element).toList();
    return new Option<>(key, help, Shape.LIST, parser, "", false, false);
  }

  /** Texts by name, none unless given. */
  public static Option<Map<String, String>> map(String key, String help) {
    Parser<Map<String, String>> parser = (written, base) -> Values.map(written);
    return new Option<>(key, help, Shape.MAP, parser, "", false, false);
  }

  /** This option with a default, written as a user would write it. */
  public Option<T> orElse(String written) {
    return new Option<>(key, help, shape, parser, written, false, secret);
  }

  /** This option, allowed to be absent. Read it with {@link Options#find}. */
  public Option<T> optional() {
    return new Option<>(key, help, shape, parser, null, false, secret);
  }

  /** This option, with its value kept out of messages and listings. */
  public Option<T> secret() {
    return new Option<>(key, help, shape, parser, fallback, required, true);
  }

  public String key() {
    return key;
  }

  public String help() {
    return help;
  }

  public Shape shape() {
    return shape;
  }

  public Optional<String> fallback() {
    return Optional.ofNullable(fallback);
  }

  public boolean isRequired() {
    return required;
  }

  /** Whether its key alone says true. */
  public boolean isFlag() {
    return parser == FLAG || parser == FLAG_OR_TEXT;
  }

  /** Present if it is an {@link #integer}. */
  public Optional<Range> range() {
    return parser instanceof Whole whole ? Optional.of(whole.range()) : Optional.empty();
  }

  /** The words of a {@link #choice}, or else none. */
  public List<String> choices() {
    return parser instanceof Choice<?> choice
        ? Stream.of(choice.type().getEnumConstants())
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList()
        : List.of();
  }

  public boolean isSecret() {
    return secret;
  }

  /**
   * Reads one value on its own, as from a command line, or throws {@link ConfigurationException}.
   */
  public T read(String written) {
    return parse(written, Path.of(""));
  }

  T parse(Object written, Path base) {
    try {
      return parser.parse(written, base);
    } catch (IllegalArgumentException e) {
      String shown = secret ? "that value" : "\"" + written + "\"";
      throw new ConfigurationException(
          "%s cannot be %s: %s".formatted(key, shown, e.getMessage()), key);
    }
  }
}
