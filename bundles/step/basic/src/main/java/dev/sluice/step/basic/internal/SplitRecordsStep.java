package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.osgi.service.component.annotations.Component;

/** {@code split:records}. */
@Component(service = Step.class)
public final class SplitRecordsStep extends SafeStep {
  static final Option<Long> SIZE =
      PartLimits.sizeOption("a part ends with the record that reaches this size");
  static final Option<Integer> RECORDS = PartLimits.countOption("records");
  static final Option<Long> MAX_RECORD =
      Option.size("max-record", "how far the end of a record is looked for").orElse("256MiB");
  private static final Option<Predicate<String>> START =
      Option.of("start", "a pattern for the first line of each record", RecordStarts::pattern)
          .optional();
  private static final Option<String> DELIMITER =
      Option.of(
              "delimiter",
              "the text that ends each record, with \\n, \\t and \\xHH, or nul",
              Delimiter::parse)
          .optional();

  public SplitRecordsStep() {
    super(
        "split:records",
        "Cuts into parts of whole records that span lines",
        "sluice pipe genes.fasta 'split:records,start=^>,records=500' parts/",
        START,
        DELIMITER,
        SIZE,
        RECORDS,
        Header.OPTION,
        MAX_RECORD,
        PartLimits.WAIT);
  }

  static PartLimits limits(Options options) {
    Optional<Integer> count = options.find(RECORDS);
    return PartLimits.of(
        options.find(SIZE), count, options.find(PartLimits.WAIT), count.isPresent());
  }

  @Override
  public Split configure(Options options) {
    Optional<Predicate<String>> start = options.find(START);
    Optional<String> delimiter = options.find(DELIMITER);
    if (start.isPresent() == delimiter.isPresent()) {
      throw new ConfigurationException("give either start=REGEX or delimiter=TEXT");
    }
    PartLimits limits = limits(options);
    long most = options.get(MAX_RECORD);
    Function<Character, Boundary> records =
        lineEnd ->
            new Bounded(
                start.isPresent()
                    ? new RecordStarts(start.get(), lineEnd)
                    : new Delimiter(delimiter.get()),
                most);
    Optional<Header> header = options.find(Header.OPTION);
    if (header.isPresent()) {
      return input -> header.get().cut(input, limits, form -> records.apply(form.lineEnd()));
    }
    if (delimiter.filter(text -> text.contains("\0")).isPresent()) {
      // Short names between zeros look like UTF-16.
      return input -> new Cutter(input, input.metadata(), limits, records.apply('\n'));
    }
    return input ->
        new LazyParts(
            input,
            new Omissions(),
            () ->
                Head.of(input, TextForm::isClear)
                    .thenApply(
                        raw -> {
                          TextForm form = TextForm.of(raw).requireText();
                          ByteStream text =
                              form.wide().isPresent() ? Decoding.toUtf8(raw, form) : raw;
                          return new Cutter(
                              text, text.metadata(), limits, records.apply(form.lineEnd()));
                        }));
  }

  /** Refuses to look further for the end of a record than a limit. */
  private static final class Bounded implements Boundary {
    private final Boundary records;
    private final long most;
    private long sought;

    Bounded(Boundary records, long most) {
      this.records = records;
      this.most = most;
    }

    @Override
    public boolean advance(ByteBuffer bytes, int least) {
      int start = bytes.position();
      boolean found = records.advance(bytes, least);
      sought += Math.max(0, bytes.position() - start - (least - 1));
      if (sought > most) {
        throw new StreamException(
            "a record does not end within %d bytes; check how records are told apart, or raise max-record="
                .formatted(most));
      }
      sought = found ? 0 : sought;
      return found;
    }

    @Override
    public void noMore() {
      records.noMore();
    }
  }
}
