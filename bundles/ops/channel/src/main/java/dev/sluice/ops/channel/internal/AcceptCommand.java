package dev.sluice.ops.channel.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice channel accept}. */
@Command(
    name = "accept",
    description =
        "Let subscribers, and the holders of each --psk-file, read what follows. A missing PSK file is made. Prints the address of the new Keyload.")
final class AcceptCommand extends MemberCommand {
  @Parameters(
      index = "1..*",
      paramLabel = "WHO",
      description = "The address of a Subscribe, or a public key.")
  List<String> newcomers = new ArrayList<>();

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    if (newcomers.isEmpty() && pskFiles.isEmpty()) {
      throw new ConfigurationException("name somebody to accept, or give --psk-file");
    }
    Author author = onBranch(iota.author(transport, Seed.read(seedFile()), address()));
    var admitted = new ArrayList<Identifier>();
    newcomers.forEach(who -> admitted.add(identify(who, author::applicant)));
    for (Path file : pskFiles) {
      admitted.add(author.hold(readOrGenerate(file)));
    }
    System.out.println(author.admit(admitted.toArray(Identifier[]::new)));
  }
}
