package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.file.Stamp;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Optional;

/**
 * The permissions and the time of a new file.
 *
 * @param mode the sink's own choice, which overrides all else
 */
record Traits(Access access, Optional<FileTime> time, Optional<Integer> mode) {
  /** An entry of an archive has its own. All else is as private as what it was made of. */
  static Traits of(Metadata stream, Optional<Integer> mode) {
    Optional<FileTime> time = Stamp.time(Attribute.ENTRY_MODIFIED, stream);
    Access access =
        Attribute.ENTRY_ACCESS
            .of(stream)
            .filter(any -> time.isPresent())
            .map(own -> new Access(own.mode() | 0400, Access.ANY_GROUP))
            .orElseGet(() -> Access.madeOf(stream));
    return new Traits(access, time, mode);
  }

  /** Says of a file's stream where it is from, who may read it, and when it was changed. */
  static Metadata describe(Metadata stream, Path file, BasicFileAttributes found)
      throws IOException {
    Path source = file;
    for (int up = stream.name().split("/", -1).length; up > 0 && source.getParent() != null; up--) {
      source = source.getParent();
    }
    return stream.withAttributes(
        Map.of(
            Attribute.SOURCE.name(), source.normalize().toString(),
            Attribute.ACCESS.name(), Access.of(file).toString(),
            Attribute.MODIFIED.name(),
                new Stamp(found.lastModifiedTime().toMillis(), found.size()).toString()));
  }
}
