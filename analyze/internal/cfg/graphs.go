package cfg

// These work on any graph whose nodes are the numbers below a count.

// Reach says of each node whether a path leads to it from one of the given ones.
func Reach(count int, from []int, edges func(int) []int) []bool {
	seen := make([]bool, count)
	for work := append([]int(nil), from...); len(work) > 0; {
		n := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[n] {
			seen[n], work = true, append(work, edges(n)...)
		}
	}
	return seen
}

// Components returns the strongly connected components, each after all that it
// leads to. It is Tarjan's algorithm, with a stack of its own.
func Components(count int, edges func(int) []int) [][]int {
	type visit struct {
		node, number int
		next         []int
	}
	low := make([]int, count) // 0 before a node's visit, and count+1 once its component is out
	var components [][]int
	var open []int
	var path []visit
	members, visits := make([]int, 0, count), 0
	start := func(n int) {
		visits++
		low[n], open, path = visits, append(open, n), append(path, visit{n, visits, edges(n)})
	}
	for root := range count {
		if low[root] == 0 {
			start(root)
		}
		for len(path) > 0 {
			v := &path[len(path)-1]
			if len(v.next) > 0 {
				if s := v.next[0]; low[s] == 0 {
					start(s)
				} else {
					low[v.node] = min(low[v.node], low[s])
					v.next = v.next[1:]
				}
				continue
			}
			if first := len(members); low[v.node] == v.number {
				for low[v.node] <= count {
					n := open[len(open)-1]
					low[n], open, members = count+1, open[:len(open)-1], append(members, n)
				}
				components = append(components, members[first:len(members):len(members)])
			}
			path = path[:len(path)-1]
		}
	}
	return components
}
