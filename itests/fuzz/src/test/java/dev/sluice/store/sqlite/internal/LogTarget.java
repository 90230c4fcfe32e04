package dev.sluice.store.sqlite.internal;

import dev.sluice.api.store.Batch;
import dev.sluice.itests.fuzz.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of the SQLite store's log. */
public final class LogTarget implements Target {
  private @Nullable Database opened;

  @Override
  public List<byte[]> seeds() throws Exception {
    Batch batch = new Batch().put("a", new byte[3], Batch.NEVER).put("b", new byte[0], Batch.NEVER);
    space().commit(List.of(batch.delete("a")));
    try (ResultSet rows = database().query("SELECT changes FROM log ORDER BY number DESC")) {
      rows.next();
      return List.of(rows.getBytes(1));
    }
  }

  @Override
  public void parse(byte[] input) throws Exception {
    database().update("INSERT OR REPLACE INTO log VALUES ('space', 1, ?)", (Object) input);
    Space space = space();
    Target.refusing(
        () -> {
          space.snapshot(() -> space.list("", "", 10, 100));
          return space;
        },
        SQLException.class);
  }

  private Space space() throws IOException, SQLException {
    return new Space(database(), "space", true, Clock.systemUTC());
  }

  private Database database() throws IOException, SQLException {
    if (opened == null) {
      Path file = Files.createTempFile("log", ".db");
      for (String side : List.of("", "-wal", "-shm")) {
        Path.of(file + side).toFile().deleteOnExit();
      }
      opened = new Database(file);
      Schema.install(opened);
      opened.update("PRAGMA synchronous = OFF");
    }
    return opened;
  }
}
