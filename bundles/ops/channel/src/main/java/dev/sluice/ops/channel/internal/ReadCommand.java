package dev.sluice.ops.channel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Findings;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice channel read}. */
@Command(
    name = "read",
    description = "Print each readable packet from the start, and exit once caught up.")
final class ReadCommand extends MemberCommand {
  private static final Duration POLL = Duration.ofMillis(500);

  @Option(
      names = "--json",
      description = "Print one object for each packet, with its payloads in hex.")
  boolean json;

  @Option(names = "--follow", description = "Keep waiting for more.")
  boolean follow;

  @Option(
      names = "--writers",
      paramLabel = "WHO",
      defaultValue = "members",
      description =
          "members (the default), signed, author for what the Author signed, or any for removed members too.")
  String writers;

  @Option(
      names = "--from",
      paramLabel = "START",
      description = "The address or id of the first packet, or a head to print what came since.")
  @Nullable String from;

  private boolean printed;
  private boolean outage;
  private List<String> toldOf = List.of();

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Writers policy = choice("--writers", writers, Writers.class);
    Participant user = reader(iota, transport);
    PacketReader reader = from == null ? user.read(policy) : user.readFrom(from, policy);
    try {
      while (!System.out.checkError()) {
        Optional<Packet> packet = follow ? poll(reader) : reader.next();
        if (packet.isPresent()) {
          printed = true;
          System.out.writeBytes(
              ((json ? asJson(packet.get()) : asText(packet.get())) + "\n").getBytes(UTF_8));
        } else if (follow) {
          Async.await(Async.after(POLL));
        } else {
          report(reader.findings());
          if (branch != null && from == null && !printed) {
            say("nothing was read on the branch " + branch + "; is that its name?");
          }
          return;
        }
      }
      throw new IOException("cannot write to standard output");
    } catch (CancelledException interrupted) {
      if (!follow) {
        throw interrupted;
      }
    }
  }

  /** The reader keeps its place when the node fails, so following sits an outage out. */
  private Optional<Packet> poll(PacketReader reader) {
    try {
      Optional<Packet> packet = reader.next();
      if (packet.isEmpty()) {
        Findings findings = reader.findings();
        List<String> all =
            Stream.concat(findings.damage().stream(), findings.omissions().stream()).toList();
        all.stream().filter(news -> !toldOf.contains(news)).forEach(MemberCommand::say);
        toldOf = all;
      }
      if (outage) {
        say("the node is back");
        outage = false;
      }
      return packet;
    } catch (CancelledException interrupted) {
      throw interrupted;
    } catch (StreamException failure) {
      if (!outage) {
        say(StreamException.describe(failure) + "; trying again");
        outage = true;
      }
      return Optional.empty();
    }
  }

  /** Every value is hex or a constant, so nothing needs escaping. */
  private static String asJson(Packet packet) {
    return "{\"address\":\"%s\",\"type\":\"%s\",\"signer\":%s,\"public\":\"%s\",\"masked\":\"%s\",\"conflict\":%s}"
        .formatted(
            packet.address(),
            packet.signer().isPresent() ? "signed" : "tagged",
            packet.signer().map(key -> "\"" + key + "\"").orElse("null"),
            packet.open().hex(),
            packet.masked().hex(),
            packet.conflict());
  }

  private static String asText(Packet packet) {
    return packet.address().id().hex()
        + packet
            .signer()
            .map(key -> " signed by " + key.toString().substring(0, 16))
            .orElse(" tagged")
        + shown("public", packet.open())
        + shown("masked", packet.masked());
  }

  /** A peer's bytes must not steer the terminal, so only plain text is shown. */
  private static String shown(String label, Bytes payload) {
    if (payload.isEmpty()) {
      return "";
    }
    String text = payload.text().stripTrailing();
    boolean plain = text.chars().noneMatch(c -> Character.isISOControl(c) || c == 0xFFFD);
    return "  " + label + ": " + (plain ? text : "(" + payload.length() + " bytes)");
  }
}
