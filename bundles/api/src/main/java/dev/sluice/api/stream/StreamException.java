package dev.sluice.api.stream;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Why a stream did not complete, in words for the person who has to act on it. */
public class StreamException extends RuntimeException {

  public StreamException(String message) {
    super(message);
  }

  public StreamException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** Says where a failure happened, as {@code "CONTEXT: reason"}. A cancellation stays as it is. */
  public static StreamException in(String context, Throwable failure) {
    Throwable cause = unwrap(failure);
    return cause instanceof CancelledException cancelled
        ? cancelled
        : new StreamException(context + ": " + describe(cause), cause);
  }

  /** The failure inside the wrappers that futures and lambdas put around it. */
  public static Throwable unwrap(Throwable failure) {
    boolean wrapper =
        failure instanceof CompletionException
            || failure instanceof ExecutionException
            || failure instanceof UncheckedIOException;
    Throwable cause = failure.getCause();
    return wrapper && cause != null ? unwrap(cause) : failure;
  }

  /** The first of a type among a failure and its causes. */
  public static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .filter(type::isInstance)
        .map(type::cast)
        .findFirst();
  }

  /** Any failure as one line for a person. */
  public static String describe(Throwable failure) {
    Throwable cause = unwrap(failure);
    String message = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      return message + ": no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return message + ": permission denied";
    }
    if (cause instanceof NotDirectoryException) {
      return message + ": not a folder";
    }
    if (cause instanceof FileAlreadyExistsException exists && exists.getReason() == null) {
      return message + ": a file is in the way";
    }
    return message == null || message.isBlank() || cause instanceof Error
        ? cause.toString()
        : message;
  }
}
