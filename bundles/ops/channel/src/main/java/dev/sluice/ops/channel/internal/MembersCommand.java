package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import picocli.CommandLine.Command;

/** {@code sluice channel members}. */
@Command(name = "members", description = "Print the keys and PSK ids that the Author has let in.")
final class MembersCommand extends MemberCommand {
  @Override
  void run(Iota iota, Transport transport) throws IOException {
    author(iota, transport).members().forEach(System.out::println);
  }
}
