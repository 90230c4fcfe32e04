package dev.sluice.kit;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.file.Stamp;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * An attribute that steers Sluice. All are declared here, and each door lets through what these
 * methods allow. Any other attribute is the user's own, and goes everywhere.
 */
public final class Attribute<T> {
  private enum Range {
    /** It never leaves this process, and no peer sets it. */
    LOCAL,
    /** It belongs with a stream's name, so whoever may choose that may set it. */
    NAMED,
    /** It only describes the content, so anyone may set it. */
    FREE
  }

  private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");
  private static final Map<String, Range> RANGES = new HashMap<>();

  public static final Attribute<String> ORIGIN = text(Origin.PATH, Range.NAMED);
  public static final Attribute<String> DOCUMENT = text(Origin.DOCUMENT, Range.NAMED);
  public static final Attribute<Long> PAGE = number(Origin.PAGE);
  public static final Attribute<Long> PASSAGE = number(Origin.PASSAGE);
  public static final Attribute<Long> PART = number(Origin.PART);

  public static final Attribute<String> SOURCE = text(Origin.SOURCE, Range.LOCAL);

  /** What a document calls itself. A caller may give one too. */
  public static final Attribute<String> TITLE = text("title", Range.FREE);

  /** An {@link Embedding}'s numbers, between spaces. */
  public static final Attribute<String> EMBEDDING = text("embedding", Range.FREE);

  public static final Attribute<String> MODEL = text("embedding-model", Range.FREE);

  /** The server that made the embedding, which a search will ask too. */
  public static final Attribute<String> MODEL_URL = text("sluice-embedding-url", Range.LOCAL);

  /** Who may read the file that the stream comes from. */
  public static final Attribute<Access> ACCESS =
      new Attribute<>("sluice-access", Range.LOCAL, Access::parse);

  /** Who may read all the files of its folder, where that is less. */
  public static final Attribute<Access> FOLDER_ACCESS =
      new Attribute<>("sluice-folder-access", Range.LOCAL, Access::parse);

  /** The mode of the innermost entry of an archive that the stream comes from. */
  public static final Attribute<Access> ENTRY_ACCESS =
      new Attribute<>("entry-access", Range.NAMED, Access::parse);

  /** On a file's own bytes. {@link Metadata#withoutLength} drops it. */
  public static final Attribute<Stamp> MODIFIED =
      new Attribute<>("sluice-modified", Range.LOCAL, Stamp::parse);

  /** The same on those of an entry of an archive. */
  public static final Attribute<Stamp> ENTRY_MODIFIED =
      new Attribute<>("entry-modified", Range.NAMED, Stamp::parse);

  /** On a document from {@code split:all}, whose attachments are streams of their own. */
  public static final Attribute<Boolean> UNPACKED = flag("unpacked", Range.NAMED);

  /** Set by a split on a part that is a whole file, so that it gets no number in its name. */
  public static final Attribute<Boolean> UNCUT = flag("sluice-uncut", Range.LOCAL);

  /** PipeStream's data layer, 0 to 3. */
  public static final Attribute<Long> LAYER = number("layer");

  /** The metadata that only a holder of the key can read. */
  public static final Attribute<String> SEALED = text("sealed-metadata", Range.NAMED);

  /** An entry's share of what its archive may hold, so that archives within cannot multiply it. */
  public static final Attribute<Long> ALLOWANCE = number("unpack-allowance");

  /** How many bytes at the start of a part are the header that all its parts have. */
  public static final Attribute<Long> HEADER = number("header-bytes");

  /** Marks the result in which a worker returns the input that it has put aside. */
  public static final Attribute<Boolean> REJECTS =
      new Attribute<>("rejected-input", Range.NAMED, text -> Optional.of(true));

  /** Tells {@code join:csv} of the parts' header, and of a file with a byte order mark. */
  public static final Attribute<String> CSV_FORM = text("csv-form", Range.NAMED);

  /** A record's key in Base64, unless the key is just the stream's name. */
  public static final Attribute<String> KAFKA_KEY = text("kafka.key", Range.NAMED);

  public static final Attribute<Boolean> TOMBSTONE = flag("kafka.tombstone", Range.NAMED);

  /** The key that signed a packet of a channel. */
  public static final Attribute<String> SIGNER = text("iota.signer", Range.NAMED);

  /** The members of a PIMP job's {@code meta} that no attribute can stand for, as JSON. */
  public static final Attribute<String> META = text("pimp.meta", Range.NAMED);

  /** The rest of the path of a request that runs a route, for {@code http} to append. */
  public static final Attribute<String> RUN_PATH = text("run-path", Range.NAMED);

  /** Those of its headers that a model server needs, as lines of {@code name:value}. */
  public static final Attribute<String> RUN_HEADERS = text("run-headers", Range.NAMED);

  /** How a route's result finds its caller. It is random, and no key. */
  public static final Attribute<String> REPLY = text("pimp.reply", Range.LOCAL);

  public static final Attribute<String> EARLIER = text(Origin.EARLIER, Range.LOCAL);

  /** On each part of a split that has no join: what it is a part of. */
  public static final Attribute<String> WHOLE = text("sluice-whole", Range.LOCAL);

  private final String name;
  private final Function<String, Optional<T>> parser;

  private Attribute(String name, Range range, Function<String, Optional<T>> parser) {
    this.name = name;
    this.parser = parser;
    RANGES.put(name, range);
  }

  /** Whether an attribute goes with its stream's name through a door, in either direction. */
  public static boolean travels(String name) {
    return !name.startsWith("sluice-") && RANGES.get(name) != Range.LOCAL;
  }

  /** Whether a caller may set an attribute on a stream that the gateway names. */
  public static boolean isFree(String name) {
    return travels(name) && RANGES.getOrDefault(name, Range.FREE) == Range.FREE;
  }

  /** Gives a result that was made elsewhere the attributes that its input left here. */
  public static Metadata returning(Metadata result, Metadata input) {
    Metadata restored = result;
    for (Map.Entry<String, String> left : input.attributes().entrySet()) {
      if (RANGES.get(left.getKey()) == Range.LOCAL) {
        restored = restored.withAttribute(left.getKey(), left.getValue());
      }
    }
    return restored;
  }

  /** Makes the join of a folder's files, one of which gave {@code result}, as private as any. */
  public static Metadata joining(Metadata whole, Metadata result) {
    Access access = Access.madeOf(result).and(FOLDER_ACCESS.of(result).orElse(Access.OPEN));
    return ACCESS.of(result).isEmpty() ? whole : ACCESS.set(whole, access);
  }

  /** As it is written on the wire. */
  public String name() {
    return name;
  }

  /** The value, if the stream has one of the right form. */
  public Optional<T> of(Metadata stream) {
    return Optional.ofNullable(stream.attributes().get(name)).flatMap(parser);
  }

  public Metadata set(Metadata stream, T value) {
    return stream.withAttribute(name, String.valueOf(value));
  }

  public Metadata clear(Metadata stream) {
    return stream.withoutAttribute(name);
  }

  private static Attribute<String> text(String name, Range range) {
    return new Attribute<>(name, range, Optional::of);
  }

  private static Attribute<Boolean> flag(String name, Range range) {
    return new Attribute<>(name, range, text -> Optional.of(text.equals("true")));
  }

  private static Attribute<Long> number(String name) {
    return new Attribute<>(
        name,
        Range.NAMED,
        text ->
            DIGITS.matcher(text).matches() ? Optional.of(Long.valueOf(text)) : Optional.empty());
  }
}
