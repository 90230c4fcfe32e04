package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Origin;
import java.io.File;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** Between paths, which are bytes on most disks, and the names of streams, which are text. */
final class FileNames {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private FileNames() {}

  /**
   * A file's path below a folder, with slashes. What is not UTF-8 in it is read as Windows-1252.
   */
  static String below(Path folder, Path file) {
    Path relative = folder.relativize(file);
    String name = relative.toString().replace(File.separatorChar, '/');
    if (name.indexOf('\uFFFD') < 0) {
      return name;
    }
    // Only a path's URI shows its bytes.
    List<String> escaped = List.of(file.toUri().getRawPath().split("/"));
    return escaped.subList(escaped.size() - relative.getNameCount(), escaped.size()).stream()
        .map(element -> URLDecoder.decode(element.replace("+", "%2B"), ISO_8859_1))
        .map(bytes -> Origin.decodeName(bytes.getBytes(ISO_8859_1), WESTERN))
        .collect(Collectors.joining("/"));
  }

  /**
   * The path of a name below a folder. Where the locale lacks its letters, it is saved as UTF-8.
   */
  static Path resolve(Path folder, String name) {
    try {
      return folder.resolve(name);
    } catch (InvalidPathException e) {
      if (File.separatorChar != '/' || name.indexOf('\0') >= 0) {
        throw e;
      }
      String escaped = URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%2F", "/");
      return Path.of(URI.create(folder.toUri().toString().replaceFirst("/?$", "/") + escaped));
    }
  }
}
