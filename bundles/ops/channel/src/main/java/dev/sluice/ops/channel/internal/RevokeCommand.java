package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice channel revoke}. */
@Command(
    name = "revoke",
    description = "Shut members out of what follows. Prints the address of the new Keyload.")
final class RevokeCommand extends MemberCommand {
  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "WHO",
      description = "A key or PSK id as \"members\" prints it, or the address of an Unsubscribe.")
  List<String> members = new ArrayList<>();

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Author author = author(iota, transport);
    System.out.println(
        author.revoke(
            members.stream().map(who -> identify(who, author::leaver)).toArray(Identifier[]::new)));
  }
}
