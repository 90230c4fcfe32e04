package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Findings;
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
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--branch",
      paramLabel = "NAME",
      description = "One branch, with members of its own. Default: main; to read or revoke, all.")
  @Nullable String branch;

  Address address() {
    return parse(announcement, Address::parse);
  }

  Author author(Iota iota, Transport transport) throws IOException {
    return holdingKeys(iota.author(transport, Seed.read(seedFile()), address()));
  }

  /** Reading and publishing are the same for the Author and for a Subscriber. */
  Subscriber participant(Iota iota, Transport transport) throws IOException {
    return holdingKeys(iota.subscriber(transport, Seed.read(seedFile()), address()));
  }

  /** Who only reads needs no seed beside a pre-shared key. */
  Subscriber reader(Iota iota, Transport transport) throws IOException {
    return seedFile == null && !pskFiles.isEmpty()
        ? holdingKeys(iota.subscriber(transport, Seed.read(pskFiles.get(0)).asReader(), address()))
        : participant(iota, transport);
  }

  <P extends Participant> P onBranch(P user) {
    if (branch != null) {
      user.useBranch(branch);
    }
    return user;
  }

  /** Tells of all that a walk left out. Damage makes the command fail. */
  void report(Findings findings) {
    findings.damage().forEach(MemberCommand::say);
    findings.omissions().forEach(MemberCommand::say);
    exitCode = findings.damage().isEmpty() ? 0 : 1;
  }

  static void say(String message) {
    System.err.println("sluice: " + message);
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
    return onBranch(user);
  }
}
