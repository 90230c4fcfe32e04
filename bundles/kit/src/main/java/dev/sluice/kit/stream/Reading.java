package dev.sluice.kit.stream;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Omitting;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The text that blocking code reads in a document, with what it finds besides. The metadata settles
 * with the first byte, so a title must come before that.
 */
public final class Reading extends ForwardingStream implements Omitting {
  private static final int MAX_TITLE = 500;

  /** Writes a document's text. Returning completes it; throwing fails it. */
  public interface Reader {
    void read(OutputStream text, Findings findings) throws IOException;
  }

  /** What a reader learns of a document apart from its text. */
  public static final class Findings {
    private final Omissions omissions = new Omissions();
    private final CompletableFuture<Throwable> aborted = new CompletableFuture<>();
    private volatile Metadata metadata;

    public Findings(Metadata document) {
      this.metadata = document;
    }

    /** The document's metadata, with its title. */
    public Metadata metadata() {
      return metadata;
    }

    public List<Omission> omissions() {
      return omissions.list();
    }

    /** Completes if nobody wants the text any more. */
    public CompletableFuture<Throwable> aborted() {
      return aborted;
    }

    public void title(@Nullable String written) {
      String title = written == null ? "" : written.replaceAll("(?U)[\\s\\p{Cc}]+", " ").strip();
      if (!title.isEmpty()) {
        int length = Math.min(MAX_TITLE, title.codePointCount(0, title.length()));
        metadata =
            Attribute.TITLE.set(metadata, title.substring(0, title.offsetByCodePoints(0, length)));
      }
    }

    /** Notes something that was not read, whose place {@code within} follows the document's. */
    public void omit(String kind, String within, long count) {
      omissions.add(new Omission(kind, Origin.path(metadata) + within, count));
    }
  }

  private final Findings findings;
  private final CompletableFuture<Void> begun;

  private Reading(ByteStream text, Findings findings, CompletableFuture<Void> begun) {
    super(text);
    this.findings = findings;
    this.begun = begun;
  }

  public static Reading of(ByteStream document, Reader reader) {
    var findings = new Findings(document.metadata().withoutLength());
    var begun = new CompletableFuture<Void>();
    ByteStream text =
        ByteStreams.produce(
            findings.metadata,
            out -> {
              reader.read(announcing(out, begun), findings);
              begun.complete(null);
            },
            failure -> {
              begun.completeExceptionally(failure);
              findings.aborted.complete(failure);
              document.cancel(failure);
            });
    return new Reading(text, findings, begun);
  }

  @Override
  protected Metadata describe(Metadata given) {
    return findings.metadata;
  }

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return begun.thenApply(unused -> findings.metadata);
  }

  @Override
  public List<Omission> omissions() {
    return findings.omissions();
  }

  private static OutputStream announcing(OutputStream text, CompletableFuture<Void> begun) {
    return new FilterOutputStream(text) {
      @Override
      public void write(int one) throws IOException {
        begun.complete(null);
        out.write(one);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        begun.complete(null);
        out.write(bytes, offset, length);
      }
    };
  }
}
