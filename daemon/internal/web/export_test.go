package web

// APIRoutes lists each promised route as its method and path.
func APIRoutes() []string {
	return mapped(new(Server).api(), func(r route) string { return r.method + " " + r.path })
}
