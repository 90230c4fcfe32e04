package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;

/** {@code split:csv}. Its parts are UTF-8, and each is a CSV file of its own. */
@Component(service = Step.class)
public final class SplitCsvStep extends SafeStep {
  // The words of the attribute csv-form.
  static final String HEADLESS = "headless";
  static final String MARKED = "marked";

  private static final Option<Long> SIZE =
      PartLimits.sizeOption("a part ends with the record that reaches this size");
  private static final Option<Integer> ROWS = PartLimits.countOption("rows");
  private static final Option<Boolean> HEADER =
      Option.flag("header", "whether the first record names the columns").orElse("true");
  private static final Option<Character> SEPARATOR =
      Option.of(
              "separator",
              "comma, semicolon, tab, pipe, space or one character; detected unless given",
              SplitCsvStep::separator)
          .optional();
  private static final Option<Integer> SKIP =
      Option.integer("skip", "the rows above the header; detected unless given", 0, 10_000)
          .optional();
  private static final Option<Boolean> QUOTES =
      Option.flag("quotes", "whether quotes enclose fields").orElse("true");
  private static final Option<CsvLayout.Escape> ESCAPE =
      Option.choice(
              "escape", "backslash if quotes are escaped as \\\", or none", CsvLayout.Escape.class)
          .optional();
  private static final Option<Character> COMMENT =
      Option.of(
              "comment", "the character that starts a comment line, such as #", SplitCsvStep::mark)
          .optional();
  private static final Option<Long> MAX_FIELD =
      Option.size("max-field", "the longest field in quotes").orElse("16MiB");

  public SplitCsvStep() {
    super(
        "split:csv",
        "Cuts CSV into parts of whole records, each under the header",
        "sluice pipe sales.csv split:csv,rows=10000 parts/",
        SIZE,
        ROWS,
        HEADER,
        SEPARATOR,
        SKIP,
        QUOTES,
        ESCAPE,
        COMMENT,
        MAX_FIELD,
        PartLimits.WAIT);
  }

  @Override
  public Split configure(Options options) {
    Optional<Integer> rows = options.find(ROWS);
    var table =
        new Table(
            new CsvLayout.Given(
                options.find(SEPARATOR),
                options.get(QUOTES),
                options.get(HEADER),
                options.find(SKIP),
                options.find(ESCAPE),
                options.find(COMMENT)),
            PartLimits.of(
                options.find(SIZE), rows, options.find(PartLimits.WAIT), rows.isPresent()),
            options.get(MAX_FIELD));
    return input -> {
      var omissions = new Omissions();
      return new LazyParts(
          input,
          omissions,
          () -> Head.of(input, TextForm::isClear).thenCompose(raw -> table.open(raw, omissions)));
    };
  }

  private record Table(CsvLayout.Given given, PartLimits limits, long maxField) {
    CompletableFuture<Parts> open(Head raw, Omissions omissions) {
      TextForm form = TextForm.of(raw);
      boolean marked = form.mark() > 0 && form.wide().isEmpty();
      String told = (given.header() ? "" : HEADLESS) + (marked ? " " + MARKED : "");
      return Head.of(Decoding.toUtf8(raw, form), text -> CsvLayout.isClear(text, given))
          .thenApply(text -> cut(text, told.strip(), omissions));
    }

    private Parts cut(Head text, String form, Omissions omissions) {
      CsvLayout layout = CsvLayout.of(text, given);
      Metadata whole = text.metadata();
      layout.above().stream()
          .filter(row -> row.filled() > 0)
          .forEach(
              row ->
                  omissions.add(
                      new Omission("title row", row.excerpt() + " in " + Origin.path(whole))));
      CsvLayout.comments(text, given)
          .forEach(line -> omissions.add(new Omission("comment line", "")));
      CsvDialect dialect = layout.dialect();
      ByteBuffer top = text.bytes().limit(layout.body());
      Boundary records =
          dialect.isStandard() && dialect.quotes() && given.escape().isEmpty()
              ? new BackslashWatch(dialect, maxField)
              : dialect.records(maxField);
      while (top.hasRemaining()) {
        records.advance(top, Integer.MAX_VALUE);
      }
      ByteBuffer header = ByteBuffer.wrap(ByteStreams.toArray(top.position(layout.start())));
      String told = given.header() ? (form + " " + CsvHeaderMark.of(header)).strip() : form;
      return new Cutter(
          text.skip(layout.body()), Attribute.CSV_FORM.set(whole, told), limits, records, header);
    }
  }

  private static char mark(String written) {
    if (!written.matches("[!#-~]")) {
      throw new IllegalArgumentException("write one character, such as #");
    }
    return written.charAt(0);
  }

  private static char separator(String written) {
    return switch (written.toLowerCase(Locale.ROOT)) {
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "tab", "\\t" -> '\t';
      case "pipe" -> '|';
      case "space" -> ' ';
      default -> {
        if (!written.matches("[\\t !#-~]")) {
          throw new IllegalArgumentException("write comma, semicolon, tab or one character");
        }
        yield written.charAt(0);
      }
    };
  }
}
