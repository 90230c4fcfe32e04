package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A subcommand for a channel that exists. */
abstract class MemberCommand extends UserCommand {
  @Parameters(
      index = "0",
      paramLabel = "ANNOUNCE-ADDRESS",
      description = "The channel, as \"create\" printed it.")
  String announcement;

  @Option(
      names = "--psk-file",
      paramLabel = "FILE",
      description = "A file with a pre-shared key. May be repeated.")
  List<Path> pskFiles = new ArrayList<>();

  Address address() {
    return parse(announcement, Address::parse);
  }

  Author author(Iota iota, Transport transport) throws IOException {
    return holdingKeys(iota.author(transport, Seed.read(seedFile), address()));
  }

  /** Reading and publishing are the same for the Author and for a Subscriber. */
  Subscriber participant(Iota iota, Transport transport) throws IOException {
    return holdingKeys(iota.subscriber(transport, Seed.read(seedFile), address()));
  }

  /** Somebody who is named by a key, or by the address of a request that {@code verify} checks. */
  static Identifier identify(String text, Function<Address, Identifier> verify) {
    return text.contains(":")
        ? verify.apply(parse(text, Address::parse))
        : parse(text, Identifier::parse);
  }

  private <P extends Participant> P holdingKeys(P user) throws IOException {
    for (Path file : pskFiles) {
      user.hold(Seed.read(file));
    }
    return user;
  }
}
