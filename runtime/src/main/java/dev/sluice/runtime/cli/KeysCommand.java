package dev.sluice.runtime.cli;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code sluice keys}: the private authority of a home, and certificates for other machines. */
@Command(
    name = "keys",
    description = "Show this node's certificate, or get another machine one.",
    footer = {
      "%nGive a second machine its certificate:",
      "  sluice keys issue node2.example.org | ssh node2.example.org sluice keys import"
    })
final class KeysCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Override
  public Integer call() throws IOException, GeneralSecurityException {
    return show();
  }

  @Command(name = "show", description = "Show this node's certificate, making the keys if need be.")
  int show() throws IOException, GeneralSecurityException {
    TlsIdentity identity = authority().identity(main.home().keys());
    System.out.println("Folder:    " + main.home().keys());
    System.out.println(KeyBundle.read(identity).describe());
    return Exit.DONE;
  }

  @Command(name = "issue", description = "Make keys for another machine, signed by this home.")
  int issue(
      @Parameters(
              paramLabel = "NAME",
              arity = "1..*",
              description = "The host names and IP addresses by which others reach that machine.")
          List<String> names,
      @Option(
              names = "--out",
              paramLabel = "DIR",
              description = "Write a keys folder, instead of text for \"sluice keys import\".")
          @Nullable Path out,
      @Option(
              names = "--days",
              paramLabel = "N",
              defaultValue = "825",
              description = "How long the certificate is valid. Default: ${DEFAULT-VALUE}.")
          int days)
      throws IOException, GeneralSecurityException {
    if (days < 1) {
      throw new ConfigurationException("--days must be at least 1");
    }
    Path keys = main.home().keys();
    authority().identity(keys);
    Path folder = out != null ? out : Files.createTempDirectory(keys, "issued-");
    TlsIdentity issued = TlsIdentity.in(folder);
    try {
      authority().issue(keys, names, Duration.ofDays(days), folder);
      if (out == null) {
        System.out.print(KeyBundle.read(issued).text());
      } else {
        Logging.say("wrote " + out + "; on the other machine, make it the keys folder of the home");
      }
    } finally {
      if (out == null) {
        try (Stream<Path> files = Files.walk(folder)) {
          for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
            Files.delete(file);
          }
        }
      }
    }
    return Exit.DONE;
  }

  @Command(name = "import", description = "Take the keys that \"sluice keys issue\" printed.")
  int importKeys(
      @Parameters(paramLabel = "FILE", defaultValue = "-", description = "Default: standard input.")
          String file,
      @Option(names = "--replace", description = "Set aside the keys that this home has.")
          boolean replace)
      throws IOException, GeneralSecurityException {
    var bundle =
        KeyBundle.parse(
            file.equals("-")
                ? TextFiles.read(System.in, "the input")
                : TextFiles.read(Path.of(file)));
    Path keys = main.home().keys();
    boolean occupied = Files.exists(keys);
    if (occupied && !replace) {
      throw new ConfigurationException(keys + " exists; add --replace to set it aside");
    }
    Path staged = Files.createTempDirectory(Files.createDirectories(main.home().folder()), "keys-");
    bundle.write(TlsIdentity.in(staged));
    if (occupied) {
      Path aside = keys.resolveSibling("keys.before-" + Instant.now().toEpochMilli());
      Logging.say("the old keys are now in " + Files.move(keys, aside));
    }
    Files.move(staged, keys);
    System.out.println(bundle.describe());
    return Exit.DONE;
  }

  private CertificateAuthority authority() throws IOException {
    return main.platform().service(CertificateAuthority.class);
  }
}
