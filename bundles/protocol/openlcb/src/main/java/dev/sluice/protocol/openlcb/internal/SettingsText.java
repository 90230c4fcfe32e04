package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;

/** Knows a backup of {@code path=value} lines, which would wreck a node as raw memory. */
final class SettingsText {
  private static final Pattern SETTING = Pattern.compile("[^=.]*+\\.[^=]++=.*", Pattern.DOTALL);
  private static final Pattern BINARY = Pattern.compile("[\\x00-\\x08\\x0E-\\x19]");

  private SettingsText() {}

  static void refuse(byte[] data) {
    String text = decode(data);
    if (BINARY.matcher(text).find()) {
      return;
    }
    List<String> lines =
        text.lines().filter(line -> !line.isBlank() && !line.startsWith("#")).toList();
    if (2 * lines.stream().filter(SETTING.asMatchPredicate()).count()
        >= Math.max(1, lines.size())) {
      throw new StreamException(
          "this is a backup of settings as text, not the bytes of a memory; use \"sluice lcc restore\"");
    }
  }

  private static String decode(byte[] data) {
    try {
      return TextFiles.read(new ByteArrayInputStream(data), "the data");
    } catch (IOException | ConfigurationException notUnicode) {
      return new String(data, StandardCharsets.ISO_8859_1);
    }
  }
}
