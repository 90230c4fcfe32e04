package dev.sluice.connector.file.internal;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Content types by extension: a table, so that every machine gives the same answer. */
final class ContentTypes {
  private ContentTypes() {}

  static @Nullable String of(String name) {
    int dot = name.lastIndexOf('.');
    return switch (dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT)) {
      case "txt", "log" -> "text/plain";
      case "md" -> "text/markdown";
      case "csv" -> "text/csv";
      case "tsv" -> "text/tab-separated-values";
      case "html", "htm" -> "text/html";
      case "json" -> "application/json";
      case "jsonl", "ndjson" -> "application/x-ndjson";
      case "xml" -> "application/xml";
      case "yaml", "yml" -> "application/yaml";
      case "pdf" -> "application/pdf";
      case "zip" -> "application/zip";
      case "gz", "tgz" -> "application/gzip";
      case "tar" -> "application/x-tar";
      case "png" -> "image/png";
      case "jpg", "jpeg" -> "image/jpeg";
      default -> null;
    };
  }
}
