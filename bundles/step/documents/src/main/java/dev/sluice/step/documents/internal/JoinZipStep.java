package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.file.Stamp;
import dev.sluice.kit.log.Warnings;
import dev.sluice.kit.plugin.SafeStep;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Optional;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.osgi.service.component.annotations.Component;

/** {@code join:zip}. Parts that share a name are numbered. */
@Component(service = Step.class)
public final class JoinZipStep extends SafeStep {
  /** The table of contents is held until the end. */
  private static final int MAX_ENTRIES = 200_000;

  private static final Warnings RENAMED =
      new Warnings(JoinZipStep.class, "parts that share a name");

  public JoinZipStep() {
    super(
        "join:zip",
        "Packs the parts into a zip archive, each under its name",
        "sluice pipe photos/ join:zip photos.zip");
  }

  @Override
  public Join configure(Options options) {
    return (whole, parts) -> {
      String name = whole.name().replaceFirst("(?i)\\.zip(\\.\\w+)?$", "") + ".zip";
      return ByteStreams.produce(
          whole.withName(name).withContentType("application/zip"),
          out -> pack(parts, out),
          parts::cancel);
    };
  }

  private static void pack(Parts parts, OutputStream out) throws IOException {
    var names = new HashSet<String>();
    try (var zip = new ZipArchiveOutputStream(out)) {
      for (var part = Async.await(parts.next());
          part.isPresent();
          part = Async.await(parts.next())) {
        if (names.size() == MAX_ENTRIES) {
          throw new StreamException("join:zip packs " + MAX_ENTRIES + " parts at most");
        }
        String wanted = Entries.safeName(part.get().metadata().name());
        String name = wanted;
        for (int number = names.size() + 1; !names.add(name); number++) {
          name = wanted.replaceFirst("(\\.[^/]*)?$", "-" + number + "$1");
        }
        if (!name.equals(wanted)) {
          RENAMED.log(
              "another part has the name "
                  + wanted
                  + ", so "
                  + Origin.path(part.get().metadata())
                  + " is packed as "
                  + name);
        }
        zip.putArchiveEntry(entry(name, part.get().metadata()));
        ByteStreams.asInputStream(part.get()).transferTo(zip);
        zip.closeArchiveEntry();
      }
    }
  }

  /** A file that no step has changed keeps its mode and its time. */
  private static ZipArchiveEntry entry(String name, Metadata part) {
    Optional<FileTime> time =
        Stamp.time(Attribute.ENTRY_MODIFIED, part).or(() -> Stamp.time(Attribute.MODIFIED, part));
    Optional<Access> own =
        Attribute.ENTRY_MODIFIED.of(part).isPresent()
            ? Attribute.ENTRY_ACCESS.of(part)
            : Attribute.ACCESS.of(part);
    var entry = new ZipArchiveEntry(name);
    part.length().ifPresent(entry::setSize);
    time.ifPresent(entry::setLastModifiedTime);
    entry.setUnixMode(
        UnixStat.FILE_FLAG
            | own.filter(any -> time.isPresent())
                .map(Access::mode)
                .orElse(Access.madeOf(part).mode() & 0644));
    return entry;
  }
}
