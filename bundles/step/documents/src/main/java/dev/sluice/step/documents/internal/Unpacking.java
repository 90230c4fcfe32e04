package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * Walks through containers within containers, depth first. One count of files and one allowance of
 * bytes hold for all of them. A container that cannot be read becomes a part that fails.
 */
final class Unpacking implements BlockingParts.Cursor {
  private static final int MAX_DEPTH = 16;

  /** A container that is open. Its files use up its own size before they count as growth. */
  private static final class Level {
    final Metadata metadata;
    final Payload bytes;
    final BlockingParts.Cursor files;
    long credit;

    Level(Metadata metadata, Payload bytes, BlockingParts.Cursor files) {
      this.metadata = metadata;
      this.bytes = bytes;
      this.files = files;
      this.credit = bytes.length();
    }
  }

  private final Metadata whole;
  private final Options limits;
  private final Selection selection;
  private final Spooler spooler;
  private final Transform decompress;
  private final Omissions omissions = new Omissions();
  private final Deque<Level> levels = new ArrayDeque<>();
  private final long maxSize;
  private long bytesLeft;
  private long filesLeft;
  private boolean begun;

  /** The bytes of the latest part, or of the whole before the first. */
  private Payload held;

  Unpacking(ByteStream input, Options options, Spooler spooler, Transform decompress) {
    this.whole = input.metadata();
    this.limits = Entries.withoutSelection(options);
    this.selection = new Selection(options);
    this.spooler = spooler;
    this.decompress = decompress;
    this.maxSize = options.get(Entries.MAX_SIZE);
    this.filesLeft = options.get(Entries.MOST);
    this.held = Async.await(spooler.collect(input));
    this.bytesLeft = Entries.allowance(whole, held.length(), options) - held.length();
  }

  @Override
  public Optional<BlockingParts.Part> next() throws IOException {
    Optional<BlockingParts.Part> part = Optional.empty();
    while (part.isEmpty() && (!begun || !levels.isEmpty())) {
      part = begun ? advance(levels.element()) : enter(whole);
      begun = true;
    }
    return part;
  }

  @Override
  public List<Omission> omissions() {
    return omissions.list();
  }

  @Override
  public void close() throws IOException {
    held.close();
    while (!levels.isEmpty()) {
      leave();
    }
  }

  private Optional<BlockingParts.Part> advance(Level level) throws IOException {
    held.close();
    Optional<BlockingParts.Part> file;
    try {
      file = level.files.next();
    } catch (IOException | RuntimeException e) {
      leave();
      return failing(level.metadata, e);
    }
    if (file.isEmpty()) {
      leave();
      return Optional.empty();
    }
    Metadata metadata = file.get().metadata();
    try {
      take(file.get(), level);
    } catch (IOException | RuntimeException e) {
      if (bytesLeft < 0 || filesLeft < 0) {
        close();
        return failing(whole, e);
      }
      return failing(metadata, e);
    }
    return enter(metadata);
  }

  private void take(BlockingParts.Part file, Level level) throws IOException {
    boolean isAnother = !Origin.path(file.metadata()).equals(Origin.path(level.metadata));
    if (isAnother && --filesLeft < 0) {
      throw new StreamException(
          "it has more than " + limits.get(Entries.MOST) + " files; raise entries= to allow that");
    }
    Spool spool = spooler.create();
    held = spool;
    file.bytes()
        .writeTo(
            new OutputStream() {
              @Override
              public void write(int one) {
                write(new byte[] {(byte) one}, 0, 1);
              }

              @Override
              public void write(byte[] bytes, int offset, int length) {
                charge(level, length, spool.length() + length);
                spool.append(ByteBuffer.wrap(Arrays.copyOfRange(bytes, offset, offset + length)));
              }
            });
  }

  private void charge(Level level, int bytes, long ofTheFile) {
    long covered = Math.min(level.credit, bytes);
    level.credit -= covered;
    bytesLeft -= bytes - covered;
    if (bytesLeft < 0) {
      throw new StreamException("it unpacks like a zip bomb; raise ratio= to allow that");
    }
    if (ofTheFile > maxSize) {
      throw new StreamException(
          "it has more than " + maxSize + " bytes; raise max-size= to allow that");
    }
  }

  /** Opens the bytes that are held, and gives them as a part if they are a document themselves. */
  private Optional<BlockingParts.Part> enter(Metadata metadata) {
    Payload bytes = held;
    Payload view = bytes.slice(0, bytes.length());
    DocumentType type = DocumentType.of(view, metadata);
    try {
      if (type.mayHoldOthers() && levels.size() == MAX_DEPTH) {
        throw new StreamException("it lies more than " + MAX_DEPTH + " containers deep");
      }
      Optional<BlockingParts.Cursor> files = open(type, view, metadata);
      if (files.isEmpty()) {
        return giving(metadata, view);
      }
      levels.push(new Level(metadata, bytes, files.get()));
      held = view;
      return type == DocumentType.PDF || type == DocumentType.MAIL
          ? giving(metadata, view)
          : Optional.empty();
    } catch (IOException | RuntimeException e) {
      return failing(metadata, e);
    }
  }

  private Optional<BlockingParts.Cursor> open(DocumentType type, Payload bytes, Metadata metadata)
      throws IOException {
    return switch (type) {
      case ZIP ->
          ZipWalk.isOfficeDocument(bytes)
              ? Optional.empty()
              : Optional.of(new ZipWalk(bytes, metadata, limits));
      case TAR -> Optional.of(new TarWalk(bytes.open(metadata), limits, spooler));
      case COMPRESSED -> Optional.of(inflating(bytes.open(metadata)));
      case MAIL -> Optional.of(new Mail(bytes).attachments(new Entries(metadata, limits)));
      case MAILBOX -> Optional.of(new Mailbox(bytes).messages(new Entries(metadata, limits)));
      case PDF -> PdfAttachments.walk(bytes, new Entries(metadata, limits));
      default -> Optional.empty();
    };
  }

  private BlockingParts.Cursor inflating(ByteStream packed) {
    ByteStream plain = decompress.apply(packed);
    Metadata metadata = plain.metadata();
    var only = new ArrayDeque<BlockingParts.Part>();
    only.add(
        new BlockingParts.Part(
            metadata.withContentType(URLConnection.guessContentTypeFromName(metadata.name())),
            out -> ByteStreams.asInputStream(plain).transferTo(out)));
    return new BlockingParts.Cursor() {
      @Override
      public Optional<BlockingParts.Part> next() {
        return Optional.ofNullable(only.poll());
      }

      @Override
      public void close() {
        plain.cancel(new CancelledException("the split has moved on"));
      }
    };
  }

  private void leave() throws IOException {
    Level level = levels.pop();
    try (Payload bytes = level.bytes;
        BlockingParts.Cursor files = level.files) {
      files.omissions().forEach(omissions::add);
    }
  }

  private Optional<BlockingParts.Part> giving(Metadata metadata, Payload bytes) {
    if (!selection.takes(metadata.name())) {
      omissions.add(Selection.EXCLUDED);
      return Optional.empty();
    }
    Metadata unpacked = Attribute.UNPACKED.set(metadata.withLength(bytes.length()), true);
    return Optional.of(BlockingParts.Part.of(marked(unpacked), bytes));
  }

  private Optional<BlockingParts.Part> failing(Metadata metadata, Exception cause) {
    return Optional.of(
        new BlockingParts.Part(
            marked(metadata),
            out -> {
              throw cause instanceof StreamException known
                  ? known
                  : new StreamException(StreamException.describe(cause), cause);
            }));
  }

  private Metadata marked(Metadata part) {
    return part.name().equals(whole.name()) ? Attribute.UNCUT.set(part, true) : part;
  }
}
