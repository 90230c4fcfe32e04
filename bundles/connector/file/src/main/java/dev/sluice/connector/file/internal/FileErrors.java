package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.ReaderGoneException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.regex.Pattern;

/** Says which of the user's files failed and why, without the names of temporary ones. */
final class FileErrors {
  static final String STANDARD_OUTPUT = "standard output";

  /** The JDK gives only the system's words for a volume that is full or has dropped out. */
  private static final Pattern PASSING =
      Pattern.compile(
          "disk is full|quota exceeded|Input/output error|Stale (NFS )?file handle|Host is down"
              + "|not connected|Read-only file system|Too many open files");

  private FileErrors() {}

  static StreamException reading(String what, Throwable failure) {
    return new StreamException("cannot read " + what + ": " + reason(failure), failure);
  }

  static StreamException writing(String what, Throwable failure) {
    String message = "cannot write " + what + ": " + reason(failure);
    if (PASSING.matcher(reason(failure)).find()) {
      return new OutageException(message, failure);
    }
    return what.equals(STANDARD_OUTPUT) && message.contains("Broken pipe")
        ? new ReaderGoneException(message, failure)
        : new StreamException(message, failure);
  }

  private static String reason(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof FileAlreadyExistsException inTheWay) {
      return inTheWay.getFile() + " is not a folder";
    }
    String reason =
        cause instanceof FileSystemException system && system.getReason() != null
            ? system.getReason()
            : StreamException.describe(cause);
    if (reason.contains("No space left") || reason.contains("not enough space")) {
      return "the disk is full (" + reason + ")";
    }
    return reason.contains("Broken pipe") ? "its reader has closed it (" + reason + ")" : reason;
  }
}
