package dev.sluice.workers.launch.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.route.Launcher;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LaunchPartsTest {
  @Test
  void eachFormBecomesALineForTheUsersOwnTools() {
    List<Way> ways =
        Way.all(
            List.of(
                "SSH:me@node2", "slurm:2", "ssh:me@node2", "launch:A=1 kubectl exec -i p -- sh -c"),
            Map.of("SLURM_JOB_ID", "7")::get);
    assertThat(ways)
        .map(Way::name)
        .containsExactly("ssh:me@node2", "slurm-1", "slurm-2", "launch-1");
    assertThat(ways)
        .map(Way::line)
        .contains(
            "exec ssh -T 'me@node2' 'exec sh -s'",
            "exec env SLURM_EXACT=1 srun --nodes=1 --ntasks=1 sh -c 'exec sh -s'",
            "A=1 kubectl exec -i p -- sh -c 'exec sh -s'");
  }

  @Test
  void aHostOfThatNameWithAPortIsStillAStandingWorker() {
    assertThat(List.of("ssh:7443", "slurm:7443", "launch:7443", "local"))
        .noneMatch(Launcher::starts);
  }

  @Test
  void aHostGetsItsOwnNativeLibrariesAndAnUnknownOneAll() {
    List<String> entries =
        List.of(
            "q_linux_x86_64.so",
            "q_linux_aarch_64.so",
            "darwin/aarch64/z.dylib",
            "win/amd64/z.dll",
            "linux/ppc64le/z.so",
            "x64/A.class");
    assertThat(entries)
        .filteredOn(entry -> !new Natives("Linux", "amd64").isForeign(entry))
        .containsExactly("q_linux_x86_64.so", "x64/A.class");
    assertThat(entries)
        .filteredOn(entry -> !new Natives("Mac OS X", "aarch64").isForeign(entry))
        .containsExactly("darwin/aarch64/z.dylib", "x64/A.class");
    assertThat(entries).noneMatch(new Natives("Linux", "ppc64le")::isForeign);
  }

  @Test
  void datagramsOfAnySizeCrossATunnelAndItsEndIsHeard() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    Pipe there = Pipe.open();
    Pipe back = Pipe.open();
    try (var worker = new DatagramSocket(0, loopback);
        var caller = new DatagramSocket(0, loopback);
        var near = tunnel(back, there);
        var far = tunnel(there, back)) {
      InetSocketAddress address = near.listen().resolve();
      far.leadTo((InetSocketAddress) worker.getLocalSocketAddress());
      near.start();
      CompletableFuture<Void> ended = far.start();
      worker.setSoTimeout(60_000);
      caller.setSoTimeout(60_000);
      for (int length : List.of(1, 1350, 8000)) {
        var bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        caller.send(new DatagramPacket(bytes, length, address));
        var packet = new DatagramPacket(new byte[65_535], 65_535);
        worker.receive(packet);
        worker.send(packet);
        packet = new DatagramPacket(new byte[65_535], 65_535);
        caller.receive(packet);
        assertThat(Arrays.copyOf(packet.getData(), packet.getLength())).isEqualTo(bytes);
      }
      there.sink().close();
      assertThat(ended).succeedsWithin(Duration.ofMinutes(1));
    }
  }

  private static Tunnel tunnel(Pipe in, Pipe out) {
    return new Tunnel(
        new DataInputStream(Channels.newInputStream(in.source())),
        new DataOutputStream(Channels.newOutputStream(out.sink())));
  }
}
