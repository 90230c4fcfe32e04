package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * {@code split:passages}: text, as UTF-8, in pieces fit for search, as PipeStream's SemanticLayer.
 */
@Component(service = Step.class)
public final class SplitPassagesStep extends SafeStep {
  private static final long SEMANTIC_LAYER = 1;
  private static final Option<Long> SIZE =
      Option.size("size", "the longest passage").orElse("1KiB");

  private static final Option<Long> OVERLAP =
      Option.size("overlap", "how much of a passage's end the next one repeats, at most")
          .optional();

  /** The full stop of Chinese and Japanese, which no space follows, in UTF-8. */
  private static final String FULL_STOP = "\343\200\202";

  /** Where to cut, best first: after a paragraph, a sentence, a line or a word. */
  private static final List<Pattern> BREAKS =
      Stream.of("\\n\\r?\\n", "[.!?]\\s|" + FULL_STOP, "\\n", "\\s").map(Pattern::compile).toList();

  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  public SplitPassagesStep() {
    super(
        "split:passages",
        "Cuts text into passages, between paragraphs or sentences",
        "sluice pipe book.pdf text split:passages,size=2KiB index:idx",
        SIZE,
        OVERLAP);
  }

  @Override
  public Split configure(Options options) {
    long size = options.get(SIZE);
    if (size < 16 || size > 1 << 20) {
      throw new ConfigurationException("size lies between 16 and 1MiB", SIZE.key());
    }
    long overlap = options.find(OVERLAP).orElse(0L);
    if (overlap > size / 2) {
      throw new ConfigurationException("overlap is half of size at most", OVERLAP.key());
    }
    return input ->
        new BlockingParts(
            input,
            () ->
                new Walk(
                    TextStep.decode(input, decoder),
                    Async.await(input.settledMetadata()),
                    (int) size,
                    (int) overlap));
  }

  /**
   * The length of the passage at the start of some text, which has one byte more than may be taken.
   * It is more than the bytes that are {@code repeated}.
   */
  static int cut(byte[] text, int repeated) {
    int most = text.length - 1;
    String bytes = new String(text, 0, most, ISO_8859_1);
    for (Pattern mark : BREAKS) {
      int last = mark.matcher(bytes).results().mapToInt(found -> found.end()).max().orElse(0);
      if (last > Math.max(most / 3, repeated)) {
        return last;
      }
    }
    int end = most;
    while (end > most - 3 && (text[end] & 0xC0) == 0x80) {
      end--;
    }
    return end;
  }

  /** Where the last {@code most} bytes before {@code end} begin a word, or else a character. */
  private static int startOfOverlap(byte[] text, int end, int most) {
    int first = Math.max(1, end - most);
    for (int start = first; start < end; start++) {
      if (text[start - 1] >= 0 && text[start - 1] <= ' ') {
        return start;
      }
    }
    while (first < end && (text[first] & 0xC0) == 0x80) {
      first++;
    }
    return Math.min(first, end);
  }

  private static final class Walk implements BlockingParts.Cursor {
    private final PushbackInputStream text;
    private final Metadata metadata;
    private final int size;
    private final int overlap;
    private int repeated;
    private long number;

    Walk(ByteStream input, Metadata settled, int size, int overlap) {
      this.text = new PushbackInputStream(ByteStreams.asInputStream(input), size + 1);
      this.metadata =
          Attribute.LAYER.set(TextStep.ofDocument(withTypeOf(input, settled)), SEMANTIC_LAYER);
      this.size = size;
      this.overlap = overlap;
    }

    /** An embedding of the whole is not that of a passage. */
    private static Metadata withTypeOf(ByteStream decoded, Metadata settled) {
      return Attribute.EMBEDDING
          .clear(settled)
          .withContentType(decoded.metadata().contentType().orElse(null));
    }

    @Override
    public Optional<BlockingParts.Part> next() throws IOException {
      byte[] ahead = text.readNBytes(size + 1);
      int length = ahead.length > size ? cut(ahead, repeated) : ahead.length;
      int next = length == ahead.length ? length : startOfOverlap(ahead, length, overlap);
      repeated = length - next;
      text.unread(ahead, next, ahead.length - next);
      return length == 0
          ? Optional.empty()
          : Optional.of(
              new BlockingParts.Part(
                  Attribute.PASSAGE.set(metadata, ++number), out -> out.write(ahead, 0, length)));
    }
  }
}
