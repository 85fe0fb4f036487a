CC = mpicc
CFLAGS = -O2 -g -Wall

smooth: main.o halo.o
	$(CC) $(LDFLAGS) $^ -o $@

main.o halo.o: halo.h

clean:
	rm -f smooth *.o

.PHONY: clean
