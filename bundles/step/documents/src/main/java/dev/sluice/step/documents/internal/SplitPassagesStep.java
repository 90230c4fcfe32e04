package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** {@code split:passages}: UTF-8 text in pieces fit for search, as PipeStream's SemanticLayer. */
@Component(service = Step.class)
public final class SplitPassagesStep extends DocumentStep {
  private static final String SEMANTIC_LAYER = "1";
  private static final Option<Long> SIZE =
      Option.size("size", "the longest passage").orElse("1KiB");

  /** Where to cut, best first: after a paragraph, a sentence, a line or a word. */
  private static final List<Pattern> BREAKS =
      Stream.of("\\n\\r?\\n", "[.!?]\\s", "\\n", "\\s").map(Pattern::compile).toList();

  public SplitPassagesStep() {
    super(
        "split:passages",
        "Cuts text into passages, between paragraphs or sentences",
        List.of(SIZE));
  }

  @Override
  public Split configure(Options options) {
    long size = options.get(SIZE);
    if (size < 16 || size > 1 << 20) {
      throw new ConfigurationException("size lies between 16 and 1MiB", SIZE.key());
    }
    return input -> new BlockingParts(input, () -> new Walk(input, (int) size));
  }

  /**
   * The length of the passage at the start of some text, which has one byte more than may be taken.
   */
  static int cut(byte[] text) {
    int most = text.length - 1;
    String bytes = new String(text, 0, most, java.nio.charset.StandardCharsets.ISO_8859_1);
    for (Pattern mark : BREAKS) {
      int last = mark.matcher(bytes).results().mapToInt(found -> found.end()).max().orElse(0);
      if (last > most / 3) {
        return last;
      }
    }
    int end = most;
    while (end > most - 3 && (text[end] & 0xC0) == 0x80) {
      end--;
    }
    return end;
  }

  private static final class Walk implements BlockingParts.Cursor {
    private final java.io.PushbackInputStream text;
    private final Metadata metadata;
    private final int size;
    private long number;

    Walk(ByteStream input, int size) {
      this.text = new java.io.PushbackInputStream(ByteStreams.asInputStream(input), size + 1);
      this.metadata = ofDocument(input.metadata()).withAttribute(LAYER, SEMANTIC_LAYER);
      this.size = size;
    }

    @Override
    public Optional<BlockingParts.Part> next() throws IOException {
      byte[] ahead = text.readNBytes(size + 1);
      int length = ahead.length > size ? cut(ahead) : ahead.length;
      text.unread(ahead, length, ahead.length - length);
      return length == 0
          ? Optional.empty()
          : Optional.of(
              new BlockingParts.Part(
                  metadata.withAttribute(PASSAGE, Long.toString(++number)),
                  out -> out.write(ahead, 0, length)));
    }

    @Override
    public void close() {}
  }
}
