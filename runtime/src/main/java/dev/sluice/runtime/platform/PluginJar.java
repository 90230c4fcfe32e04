package dev.sluice.runtime.platform;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.osgi.framework.Constants;

/** Checks a jar before the framework sees it. */
final class PluginJar {
  private PluginJar() {}

  /** The bundle's symbolic name. Throws for a jar that is cut short, damaged or no bundle. */
  static String symbolicName(Path file) throws IOException {
    Manifest manifest;
    try (var jar = new JarFile(file.toFile());
        var entries = new ZipInputStream(Files.newInputStream(file))) {
      manifest = jar.getManifest();
      // Reading an entry to its end verifies its checksum.
      while (entries.getNextEntry() != null) {
        entries.closeEntry();
      }
    } catch (ZipException | EOFException e) {
      throw new IOException("it is not a whole jar (" + e.getMessage() + ")", e);
    }
    String name =
        manifest == null
            ? null
            : manifest.getMainAttributes().getValue(Constants.BUNDLE_SYMBOLICNAME);
    if (name == null) {
      throw new IOException("it is not an OSGi bundle: its manifest has no Bundle-SymbolicName");
    }
    return name.split(";", 2)[0].strip();
  }
}
