package dev.sluice.workers.launch.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** Takes out of a bundle the native libraries that a host cannot load. In doubt, one stays. */
record Natives(String system, String processor) {
  private static final Pattern X86 = Pattern.compile("(?i).*(x86[_-]64|amd64|x64).*");
  private static final Pattern ARM = Pattern.compile("(?i).*(aarch_?64|arm64).*");
  private static final Pattern OTHERS =
      Pattern.compile("(?i).*(ppc|s390|riscv|mips|loongarch|i386|/arm/|freebsd|/aix/).*");

  /** What tells this host's copy of a bundle from that of another kind of host. */
  String tag() {
    return (system + "-" + processor).replaceAll("[^\\w-]", "");
  }

  /** The bundle itself, or a smaller copy in a temporary file. */
  Path trim(Path jar) throws IOException {
    try (var whole = new ZipFile(jar.toFile())) {
      if (whole.stream().noneMatch(entry -> isForeign(entry.getName()))) {
        return jar;
      }
      Path copy = Files.createTempFile("sluice-", ".jar");
      try (var out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
        out.setLevel(1);
        for (ZipEntry entry :
            whole.stream().filter(entry -> !isForeign(entry.getName())).toList()) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          whole.getInputStream(entry).transferTo(out);
        }
      } catch (IOException e) {
        Files.delete(copy);
        throw e;
      }
      return copy;
    }
  }

  boolean isForeign(String entry) {
    boolean linux = system.equals("Linux");
    boolean x86 = X86.matcher(processor).matches();
    if (!entry.matches(".*\\.(so|dll|dylib|jnilib)")
        || !(linux || system.startsWith("Mac"))
        || !(x86 || ARM.matcher(processor).matches())) {
      return false;
    }
    return entry.endsWith(".dll")
        || entry.endsWith(".so") != linux
        || (x86 ? ARM : X86).matcher(entry).matches()
        || OTHERS.matcher(entry).matches();
  }
}
